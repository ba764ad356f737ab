//! The stages after detection, and the files that they write.
//!
//! Rows are in time order yet carry each track's final route, so a frame is written only once
//! everyone in it has left. Until then it waits in a backlog that spills to disk.
//!
//! ```
//! use pedway_core::{Detection, Site, Timestamp};
//! use pedway_pipeline::downstream::Downstream;
//!
//! let (site, out) = (Site::glow(), tempfile::tempdir()?);
//! let mut downstream = Downstream::create(&site, out.path())?;
//! for frame in 0..90 {
//!     let head = Detection { x_m: 4.5 - 0.04 * frame as f64, y_m: 7.0, height_m: 1.7, score: 0.9 };
//!     let time = Timestamp::of_untimed_frame(frame, site.fps);
//!     let live = downstream.push(frame, time, site.cameras.len(), &[head])?;
//!     assert_eq!(live.occupancy.n_a_live, 0);
//! }
//! assert_eq!(downstream.finish()?.people_by_route, [("A".into(), 0), ("B".into(), 1)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backlog;
mod film;
mod from_file;
mod live;
mod output;
mod spool;
mod summary;
#[cfg(test)]
mod tests;
mod writer;

use std::collections::VecDeque;
use std::io;
use std::path::Path;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::{Detection, Site, Timestamp};
use pedway_model::Expectations;
use pedway_route::{Experience, Router};
use pedway_track::Tracker;
use serde::{Deserialize, Serialize};

pub use film::Film;
pub use from_file::track_file;
pub use live::{LiveFrame, LivePerson, Occupancy};
pub use output::{OCCUPANCY, Output, RESULTS, TRACKS, TRAJECTORIES, Table};
pub use summary::Summary;

use crate::stopwatch::Stopwatch;
use backlog::FrameHead;
use writer::Writer;

/// A time this far from what the frame number implies means that the input broke off.
const TIME_JUMP_SECS: f64 = 0.5;

/// Why a frame was not taken.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DownstreamError {
    /// A result or the backlog could not be written. The [`Downstream`] is of no further use.
    #[error("{0}")]
    Io(io::Error),
    /// The frame's number did not rise.
    #[error("frame {frame} comes after frame {before}; frames must be in order")]
    #[allow(missing_docs)]
    OutOfOrder { frame: u64, before: u64 },
    /// The frame has more heads than any site holds.
    #[error("frame {frame} has {heads} heads and the limit is {MAX_PEOPLE}")]
    #[allow(missing_docs)]
    TooManyHeads { frame: u64, heads: usize },
}

/// All that a [`Downstream`] carries over a moment when nobody is in view.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    next_id: u64,
    /// The newest frame and its time in microseconds; `None` if the input is yet to begin.
    newest: Option<(u64, i64)>,
    experience: Experience,
}

impl Checkpoint {
    /// For going on at a site that has changed: ids stay unique, and all else starts afresh.
    #[must_use]
    pub fn forgetting(&self) -> Self {
        Self { next_id: self.next_id, ..Self::default() }
    }
}

/// Detections in, dataset out: tracking, routes, the model's expectations, and the writing.
pub struct Downstream {
    period_secs: f64,
    tracker: Tracker,
    router: Router,
    expectations: Expectations,
    writer: Writer,
    /// Frames to which the tracker may still add rows.
    unsettled: VecDeque<FrameHead>,
    newest: Option<(u64, Timestamp)>,
    live: LiveFrame,
    busy: Busy,
}

impl Downstream {
    /// Writes the [`RESULTS`] into `out_dir`, which must exist, replacing any that are there.
    pub fn create(site: &Site, out_dir: &Path) -> Result<Self, DownstreamError> {
        let files = output::Files::create(out_dir).map_err(DownstreamError::Io)?;
        Ok(Self::resume(site, out_dir, Checkpoint::default(), Box::new(files)))
    }

    /// Goes on from `checkpoint`, giving its lines to `output`. A long backlog is kept in a
    /// nameless file in `scratch_dir`.
    pub fn resume(
        site: &Site,
        scratch_dir: &Path,
        checkpoint: Checkpoint,
        output: Box<dyn Output>,
    ) -> Self {
        let Checkpoint { next_id, newest, experience } = checkpoint;
        let mut expectations = Expectations::new(&site.model);
        let occupancy = Occupancy::new(&FrameHead::BEFORE_INPUT, 0, None, &mut expectations);
        Self {
            period_secs: 1.0 / site.fps,
            tracker: match newest {
                Some((frame, _)) => Tracker::idle_after(site, next_id, frame),
                None => Tracker::new(site, next_id),
            },
            router: Router::new(site, experience),
            expectations,
            writer: Writer::new(site, scratch_dir, next_id, output),
            unsettled: VecDeque::new(),
            newest: newest.map(|(frame, micros)| (frame, Timestamp::from_micros(micros))),
            live: LiveFrame { occupancy, people: Vec::new() },
            busy: Busy::default(),
        }
    }

    /// Takes the heads of one frame set, and says what is known now.
    ///
    /// Frames that were skipped are filled in if tracks can bridge them. A longer skip, or a jump
    /// in time, ends every track.
    pub fn push(
        &mut self,
        frame: u64,
        time: Timestamp,
        cameras_ok: usize,
        detections: &[Detection],
    ) -> Result<&LiveFrame, DownstreamError> {
        if detections.len() > MAX_PEOPLE {
            return Err(DownstreamError::TooManyHeads { frame, heads: detections.len() });
        }
        match self.newest.replace((frame, time)) {
            Some(newest @ (before, _)) if frame <= before => {
                self.newest = Some(newest);
                return Err(DownstreamError::OutOfOrder { frame, before });
            }
            Some(before) => self.catch_up(before, (frame, time)),
            None => {}
        }
        self.step(frame, time, cameras_ok, detections);
        self.write_settled().map_err(DownstreamError::Io)?;
        Ok(&self.live)
    }

    /// The state from which [`resume`](Self::resume) gives the same bytes as going on would. There
    /// is one only while nobody is tracked, and then every frame so far has been written.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.tracker.is_idle().then(|| self.state())
    }

    /// Ends every track and writes all that is left.
    pub fn finish(mut self) -> Result<Summary, DownstreamError> {
        self.tracker.cut();
        self.newest = None;
        self.write_settled().map_err(DownstreamError::Io)?;
        let checkpoint = self.state();
        let mut summary = self.writer.finish().map_err(DownstreamError::Io)?;
        summary.checkpoint = checkpoint;
        summary.stage_seconds = self.busy.by_stage();
        Ok(summary)
    }

    fn state(&self) -> Checkpoint {
        Checkpoint {
            next_id: self.tracker.next_id(),
            newest: self.newest.map(|(frame, time)| (frame, time.micros())),
            experience: self.router.experience().clone(),
        }
    }

    /// Deals with whatever lies between two frames that were pushed.
    fn catch_up(&mut self, (before, then): (u64, Timestamp), (frame, now): (u64, Timestamp)) {
        let (steps, elapsed_secs) = (frame - before, now.secs_since(then));
        let slip_secs = (elapsed_secs - steps as f64 * self.period_secs).abs();
        if steps - 1 > self.tracker.max_gap_frames()
            || slip_secs > TIME_JUMP_SECS.max(self.period_secs)
        {
            return self.tracker.cut();
        }
        for step in 1..steps {
            let time = then.plus_secs(elapsed_secs * step as f64 / steps as f64);
            self.step(before + step, time, 0, &[]);
        }
    }

    fn step(&mut self, frame: u64, time: Timestamp, cameras_ok: usize, heads: &[Detection]) {
        let mut clock = Stopwatch::start();
        self.tracker.push(frame, heads);
        self.busy.track += clock.lap_secs();

        let people = &mut self.live.people;
        people.clear();
        for person in self.tracker.people() {
            people.push(LivePerson::new(person, self.router.predict(frame, person)));
        }
        let split = self.router.split(frame);
        let live_split = [0, 1].map(|route| split.get(route).copied().unwrap_or(0));
        let head = FrameHead { frame, time, cameras_ok, live_split };
        self.unsettled.push_back(head);
        self.busy.route += clock.lap_secs();

        self.live.occupancy = Occupancy::new(&head, people.len(), None, &mut self.expectations);
        self.busy.model += clock.lap_secs();
    }

    fn write_settled(&mut self) -> io::Result<()> {
        let mut clock = Stopwatch::start();
        for track in self.tracker.take_finished() {
            let verdict = self.router.conclude(&track);
            self.busy.route += clock.lap_secs();
            self.writer.add_track(&track, verdict)?;
            self.busy.write += clock.lap_secs();
        }
        while let Some(&head) = self.unsettled.front()
            && let Some(rows) = self.tracker.take_rows(head.frame)
        {
            self.unsettled.pop_front();
            self.writer.add_frame(head, &rows)?;
        }
        self.writer.write_labelled(&mut self.expectations)?;
        self.busy.write += clock.lap_secs();
        Ok(())
    }
}

/// Seconds spent in each stage.
#[derive(Default)]
struct Busy {
    track: f64,
    route: f64,
    model: f64,
    write: f64,
}

impl Busy {
    fn by_stage(&self) -> [(&'static str, f64); 4] {
        [("track", self.track), ("route", self.route), ("model", self.model), ("write", self.write)]
    }
}
