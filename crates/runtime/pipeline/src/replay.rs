//! A recording through every stage, into an output folder.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Instant;

use pedway_capture::{Losses, Recording};

use crate::downstream::{Downstream, Summary};
use crate::heads::find_heads_in;
use crate::results::{BusiestMap, StagedResults};
use crate::{DetectionStats, PipelineError, RouteHistory, RunRecord};

/// What a replay found and did.
#[non_exhaustive]
pub struct Replayed {
    /// The people, their routes and what the model expected.
    pub summary: Summary,
    /// The frames that were read, and those that were damaged.
    pub work: DetectionStats,
    /// Frames that the recording lacks.
    pub losses: Losses,
    /// The time from start to finish.
    pub wall_secs: f64,
}

/// Writes the dataset of `recording`, which was opened from `input`, into `out_dir`. The results
/// appear only when all are whole, `run.json` last. `on_set` is called after each frame set.
///
/// It fails if no frame can be read, or if `out_dir` cannot be written or is a live run's.
pub fn replay(
    recording: Recording,
    input: &Path,
    out_dir: &Path,
    threads: NonZeroUsize,
    on_set: impl FnMut(),
) -> Result<Replayed, PipelineError> {
    replay_with(recording, input, &RouteHistory::default(), out_dir, threads, on_set)
}

/// As [`replay`], with live routes that start from `history`.
pub fn replay_with(
    mut recording: Recording,
    input: &Path,
    history: &RouteHistory,
    out_dir: &Path,
    threads: NonZeroUsize,
    mut on_set: impl FnMut(),
) -> Result<Replayed, PipelineError> {
    let (start, site) = (Instant::now(), recording.site().clone());
    let results = StagedResults::create(out_dir)?;
    let mut downstream = Downstream::create_with(&site, history, results.path())?;
    let mut busiest = BusiestMap::default();
    let work = find_heads_in(&mut recording, input, threads, |set| {
        let live = downstream.push(set.index, set.time, set.cameras_ok(), &set.heads)?;
        busiest.consider(live.people.len(), &set.map);
        on_set();
        Ok(())
    })?;
    let summary = downstream.finish()?;
    let doubts = summary.warn_of_doubt(input, Summary::CAMERA_REMEDY);

    let picture_secs = results.publish(&site, &summary, Some(&busiest))?;
    let (losses, wall_secs) = (recording.losses(), start.elapsed().as_secs_f64());
    RunRecord::of_depth("replay", &site, &work, &summary)
        .with_input(input)
        .with("threads", threads)
        .with("wall_seconds", wall_secs)
        .with_dropped("in_assembly", &losses)
        .with("learnt_from", history.sources())
        .with("doubts", doubts)
        .with_stages([("picture", picture_secs)])
        .write(out_dir)?;
    Ok(Replayed { summary, work, losses, wall_secs })
}
