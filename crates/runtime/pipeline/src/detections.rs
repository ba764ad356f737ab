//! The detector alone, into a file.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use pedway_capture::Recording;
use pedway_core::Detection;

use crate::error::writing;
use crate::replay::find_heads_in;
use crate::staging::Staging;
use crate::{PipelineError, Work};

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
) -> Result<(u64, Work), PipelineError> {
    const STAGED: &str = "detections.csv";
    let site = recording.site().clone();
    let is_reported = |head: &&Detection| {
        for_tracking
            || (head.score >= site.detect.threshold && site.area.contains(head.x_m, head.y_m))
    };
    let staging = Staging::create(out.parent().unwrap_or(Path::new("")), out)?;
    let mut file =
        File::create(staging.path().join(STAGED)).map(BufWriter::new).map_err(writing(out))?;
    writeln!(file, "frame,x,y,height,score").map_err(writing(out))?;
    let mut heads = 0;
    let work = find_heads_in(&mut recording, input, threads, |seen| {
        for Detection { x_m, y_m, height_m, score } in seen.heads.iter().filter(is_reported) {
            writeln!(file, "{},{x_m:.6},{y_m:.6},{height_m:.6},{score:.6}", seen.index)
                .map_err(writing(out))?;
            heads += 1;
        }
        on_set();
        Ok(())
    })?;
    file.flush().map_err(writing(out))?;
    staging.publish(STAGED, out)?;
    Ok((heads, work))
}
