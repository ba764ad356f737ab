//! The detector alone, into a file.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use pedway_capture::Recording;
use pedway_core::Detection;
use pedway_store::Staging;

use crate::error::writing;
use crate::heads::find_heads_in;
use crate::{DetectionStats, PipelineError};

/// Writes `frame,x,y,height,score` for each head in `recording`, which was opened from `input`,
/// and returns how many there were.
///
/// With `for_tracking` it also writes the weak ones and those just outside the area, which are
/// all that the tracker is given in a replay.
pub fn detect_to_file(
    mut recording: Recording,
    input: &Path,
    out: &Path,
    for_tracking: bool,
    threads: NonZeroUsize,
    mut on_set: impl FnMut(),
) -> Result<(u64, DetectionStats), PipelineError> {
    let site = recording.site().clone();
    let is_reported = |head: &&Detection| {
        for_tracking
            || (head.score >= site.detect.threshold && site.area.contains(head.x_m, head.y_m))
    };
    let staging = Staging::beside(out)?;
    let mut file = File::create(staging.draft_of(out)).map(BufWriter::new).map_err(writing(out))?;
    writeln!(file, "frame,x,y,height,score").map_err(writing(out))?;
    let mut heads = 0;
    let stats = find_heads_in(&mut recording, input, threads, |set| {
        for Detection { x_m, y_m, height_m, score } in set.heads.iter().filter(is_reported) {
            writeln!(file, "{},{x_m:.6},{y_m:.6},{height_m:.6},{score:.6}", set.index)
                .map_err(writing(out))?;
            heads += 1;
        }
        on_set();
        Ok(())
    })?;
    file.flush().map_err(writing(out))?;
    staging.publish(out.file_name())?;
    Ok((heads, stats))
}
