//! A recording through every stage, into an output folder.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Instant;

use pedway_capture::{Losses, Recording};
use pedway_core::Site;
use pedway_picture::{Heights, tracks_picture};
use pedway_stitch::HeightMap;

use crate::downstream::{Downstream, RESULTS, Summary};
use crate::heads::DECODE;
use crate::run_record::holds_site;
use crate::staging::Staging;
use crate::{PipelineError, RUN_FILE, RunRecord, SITE_FILE, Seen, Work, find_heads};

/// The picture of the tracks in an output folder.
pub const PICTURE_FILE: &str = "tracks.png";

/// What a replay found and did.
#[non_exhaustive]
pub struct Replayed {
    /// People, routes and the model's verdict.
    pub summary: Summary,
    /// Frames read and damaged.
    pub work: Work,
    /// Frames that the recording lacks.
    pub losses: Losses,
    /// From start to finish.
    pub wall_secs: f64,
}

/// The files that a replay of `site` into `out_dir` would replace.
pub fn replay_results(site: &Site, out_dir: &Path) -> Vec<&'static str> {
    RESULTS
        .into_iter()
        .chain([PICTURE_FILE, RUN_FILE])
        .chain((!holds_site(out_dir, site)).then_some(SITE_FILE))
        .collect()
}

/// Writes the dataset of `recording`, which was opened from `input`, into `out_dir`. The results
/// appear only when all are whole, `run.json` last. `on_set` is called after each frame set.
pub fn replay(
    mut recording: Recording,
    input: &Path,
    out_dir: &Path,
    threads: NonZeroUsize,
    mut on_set: impl FnMut(),
) -> Result<Replayed, PipelineError> {
    let (start, site) = (Instant::now(), recording.site().clone());
    let staging = Staging::create(out_dir, Path::new(RUN_FILE))?;
    let mut downstream = Downstream::create(&site, staging.path())?;
    let mut busiest = Busiest::default();
    let work = find_heads_in(&mut recording, input, threads, |seen| {
        let live = downstream.push(seen.index, seen.time, seen.cameras_ok(), &seen.heads)?;
        busiest.consider(live.people.len(), &seen.map);
        on_set();
        Ok(())
    })?;
    let summary = downstream.finish()?;

    let heights = |x_m, y_m| busiest.map.as_ref()?.at(x_m, y_m).height_m();
    let picture_secs = publish(&staging, &site, &summary, Some(&heights), out_dir)?;
    let (losses, wall_secs) = (recording.losses(), start.elapsed().as_secs_f64());
    RunRecord::new("replay", &site, work.frames)
        .with_input(input)
        .with("threads", threads)
        .with("wall_seconds", wall_secs)
        .with_dropped("damaged_frames", &work.damaged_frames)
        .with_dropped("in_assembly", &losses)
        .with("camera_findings", &work.findings)
        .with_stages(work.stage_seconds)
        .with_stages(summary.stage_seconds)
        .with_stages([("picture", picture_secs)])
        .write(out_dir)?;
    Ok(Replayed { summary, work, losses, wall_secs })
}

/// Draws the tracks, and moves that picture and the staged tables into `out_dir`. Gives the seconds
/// that the picture took.
pub(crate) fn publish(
    staging: &Staging,
    site: &Site,
    summary: &Summary,
    heights: Option<Heights>,
    out_dir: &Path,
) -> Result<f64, PipelineError> {
    let start = Instant::now();
    tracks_picture(site, heights, &summary.trails, summary.people)
        .save_png(&staging.path().join(PICTURE_FILE))
        .map_err(PipelineError::Picture)?;
    let picture_secs = start.elapsed().as_secs_f64();
    for name in RESULTS.into_iter().chain([PICTURE_FILE]) {
        staging.publish(name, &out_dir.join(name))?;
    }
    Ok(picture_secs)
}

/// [`find_heads`] on a recording, with the time to read it counted as decoding.
pub(crate) fn find_heads_in(
    recording: &mut Recording,
    input: &Path,
    threads: NonZeroUsize,
    mut sink: impl FnMut(&Seen) -> Result<(), PipelineError>,
) -> Result<Work, PipelineError> {
    let (site, mut read_secs, mut is_usable) = (recording.site().clone(), 0.0, false);
    let source = || {
        let start = Instant::now();
        let set = recording.next_set()?;
        read_secs += start.elapsed().as_secs_f64();
        Ok(set)
    };
    let mut work = find_heads(&site, threads, source, |seen| {
        is_usable |= seen.cameras_ok() > 0;
        sink(seen)
    })?;
    work.stage_seconds[DECODE].1 += read_secs;
    if !is_usable {
        let cause = "it holds no frame that can be read; `pedway info` shows what is in it";
        return Err(PipelineError::Empty { path: input.to_owned(), cause });
    }
    Ok(work)
}

/// The height map with the most people, as a backdrop for the tracks.
#[derive(Default)]
struct Busiest {
    people: usize,
    map: Option<HeightMap>,
}

impl Busiest {
    fn consider(&mut self, people: usize, map: &HeightMap) {
        if self.map.is_none() || people > self.people {
            *self = Self { people, map: Some(map.clone()) };
        }
    }
}
