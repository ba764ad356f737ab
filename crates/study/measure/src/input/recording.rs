//! Which inputs show one scene, which follow each other, and which are separate recordings.

use std::path::{Path, PathBuf};

use pedway_core::{Site, Timestamp};
use pedway_dataset::{DatasetError, Frames};
use pedway_store::{Period, RunFolder, claim, layout};

use super::occupancy::Occupancy;
use crate::{MeasureError, Options};

/// The start of 2001. Earlier times only count from the start of a recording.
const FIRST_REAL_TIME: Timestamp = Timestamp::from_micros(978_307_200_000_000);

/// Separate recordings are laid end to end, at least this far apart.
const BETWEEN_RECORDINGS_SECS: f64 = 10.0;

/// A speed is taken over this long before and after its frame.
const HALF_WINDOW_SECS: f64 = 0.2;

/// Frames further apart than this are taken to have empty ones between them.
const LONGEST_STRIDE_SECS: f64 = 5.0;

/// The frames of one scene, in one stretch of time.
pub(crate) struct Recording {
    pub(crate) frames: Frames,
    pub(super) run: Option<RunFolder>,
    /// The periods of a run that the rows come from, each with the site that it had.
    pub(crate) periods: Vec<(Period, Option<Site>)>,
    pub(crate) fps: f64,
    /// The time of its first frame, which may be an empty one.
    first_time: Option<Timestamp>,
    /// What is added to its times, to put it after an earlier recording.
    pub(crate) shift_secs: f64,
    /// Whether its ids may go on from the recording before.
    pub(crate) continues: bool,
}

/// The recordings among `inputs`, in time order. `progress` is told of each row.
pub(crate) fn recordings(
    inputs: &[PathBuf],
    options: &Options,
    mut progress: impl FnMut(),
) -> Result<Vec<Recording>, MeasureError> {
    let (mut surveyed, mut files) = (Vec::new(), Vec::new());
    for input in inputs {
        let run = input.is_dir().then(|| RunFolder::open(input)).transpose()?;
        let own = run.as_ref().map_or(vec![input.clone()], |run| run.files(layout::TRAJECTORIES));
        for file in &own {
            let real = claim::resolved(file);
            if files.contains(&real) {
                return Err(DatasetError::in_file(file, "is given twice; name it once").into());
            }
            files.push(real);
        }
        let frames =
            Frames::survey(vec![input.clone()], options.read, &options.columns, &mut progress)?;
        surveyed.push(Recording::new(frames, run, &own)?);
    }
    // Those without a clock keep the order in which they were given.
    surveyed.sort_by_key(|it| it.first_time.filter(|_| it.has_clock()));

    let mut recordings: Vec<Recording> = Vec::new();
    for next in surveyed {
        match recordings.last_mut() {
            Some(last) if last.has_clock() && last.overlaps(&next) => last.join(next, options)?,
            _ => recordings.push(next),
        }
    }
    Ok(recordings)
}

impl Recording {
    fn new(
        mut frames: Frames,
        run: Option<RunFolder>,
        files: &[PathBuf],
    ) -> Result<Self, MeasureError> {
        let mut periods = Vec::new();
        for period in files.iter().filter_map(|file| Period::of_file(file)) {
            let site = period.site()?;
            periods.push((period, site));
        }
        let of_site = periods.iter().find_map(|(_, site)| Some(site.as_ref()?.fps));
        let fps = match (frames.fps(), frames.span) {
            (Ok(fps), _) => fps,
            (Err(error), Some([first, last])) if first < last || of_site.is_none() => {
                return Err(error.into());
            }
            // With no frames the rate is never used.
            (Err(_), _) => of_site.unwrap_or(1.0),
        };
        if frames.stride as f64 / fps > LONGEST_STRIDE_SECS {
            frames.stride = 1;
        }
        let first_time = frames.span.map(|[first, _]| first);
        let mut it =
            Self { frames, run, periods, fps, first_time, shift_secs: 0.0, continues: true };
        it.first_time =
            Occupancy::open(it.logged_periods())?.next.map(|row| row.at.time).or(first_time);
        Ok(it)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.frames.paths[0]
    }

    /// Whether its times are those of a real clock.
    pub(crate) fn has_clock(&self) -> bool {
        self.frames.has_times && self.first_time.is_none_or(|first| first >= FIRST_REAL_TIME)
    }

    /// The time from one frame that it holds to the next.
    pub(crate) fn frame_secs(&self) -> f64 {
        self.frames.stride as f64 / self.fps
    }

    /// How many rows before and after its own a speed is taken over.
    pub(crate) fn frame_step(&self) -> usize {
        ((HALF_WINDOW_SECS / self.frame_secs()).round() as usize).max(1)
    }

    /// Whether a run's own record says which frames there were.
    pub(crate) fn is_logged(&self) -> bool {
        let Frames { has_times, is_numbered, stride, .. } = self.frames;
        let has_log = |(period, _): &(Period, _)| period.file(layout::OCCUPANCY).is_some();
        let is_as_written = has_times && is_numbered && stride == 1;
        is_as_written && !self.periods.is_empty() && self.periods.iter().all(has_log)
    }

    pub(super) fn logged_periods(&self) -> &[(Period, Option<Site>)] {
        if self.is_logged() { &self.periods } else { &[] }
    }

    /// Makes one without a clock a separate recording, after the frames that end at `end`. A file
    /// whose own times go on from there is left as it is.
    pub(crate) fn place_after(&mut self, end: Timestamp) {
        if let Some(first) = self.first_time.filter(|_| !self.has_clock())
            && (!self.frames.has_times || first <= end)
        {
            self.shift_secs = (end.secs_since(first) + BETWEEN_RECORDINGS_SECS).ceil().max(0.0);
            self.continues = false;
        }
    }

    fn overlaps(&self, later: &Self) -> bool {
        self.frames.span.zip(later.frames.span).is_some_and(|([_, last], [first, _])| first <= last)
    }

    /// Files that overlap in time with no id in common are one scene, divided by person.
    fn join(&mut self, other: Self, options: &Options) -> Result<(), MeasureError> {
        if !self.frames.ids()?.is_disjoint(&other.frames.ids()?) {
            let cause = format!(
                "shares times and ids with {}, so people would count twice; measure each alone",
                self.path().display()
            );
            return Err(DatasetError::in_file(other.path(), cause).into());
        }
        let paths = [&self.frames.paths[..], &other.frames.paths].concat();
        *self =
            Self::new(Frames::survey(paths, options.read, &options.columns, || ())?, None, &[])?;
        Ok(())
    }
}
