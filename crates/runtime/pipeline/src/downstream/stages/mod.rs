//! Tracking, routes, counts and the model's expectations, joined frame by frame.

mod emit;
mod snapshot;
mod solve_ahead;
mod state;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::{Detection, Site, Timestamp};
use pedway_count::{FrameTime, Zones};
use pedway_model::SiteExpectations;
use tracing::{debug, debug_span};

pub use self::snapshot::{RestoreError, Snapshot};
use self::solve_ahead::SolveAhead;
use self::state::State;
use super::chunks::Chunks;
use super::live::FrameHeader;
use super::summary::SummarySink;
use super::{Checkpoint, DownstreamError, LiveFrame, LivePerson, Occupancy, Sink, Summary, Totals};
use crate::timing::timed;

/// A time this far from what the frame number implies means that the input broke off.
const TIME_JUMP_SECS: f64 = 0.5;

/// Detections in, records out. It writes nothing but a long backlog.
///
/// ```
/// use pedway_core::{Detection, Site, Timestamp};
/// use pedway_pipeline::downstream::{Checkpoint, FrameRecord, Sink, Stages};
///
/// /// The frames that people spent on their way to the second route.
/// struct OnRouteB(usize);
///
/// impl Sink for OnRouteB {
///     fn frame(&mut self, frame: &FrameRecord) -> std::io::Result<()> {
///         self.0 += frame.route_counts[1];
///         Ok(())
///     }
/// }
///
/// let (site, mut sink) = (Site::glow(), OnRouteB(0));
/// let mut stages = Stages::new(&site, &std::env::temp_dir(), Checkpoint::default());
/// for frame in 0..60 {
///     let head = Detection { x_m: 4.0 - 0.04 * frame as f64, y_m: 7.0, height_m: 1.7, score: 0.9 };
///     stages.push(frame, Timestamp::of_untimed_frame(frame, site.fps), 8, &[head], &mut sink)?;
/// }
/// stages.finish(&mut sink)?;
/// assert_eq!(sink.0, 60);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stages {
    site: Site,
    /// With the totals in `live`, this is all that bears on later records.
    state: State,
    chunks: Chunks,
    /// The most final frames that are given out for each new frame.
    pace: usize,
    expectations: SiteExpectations,
    /// Only a live run has one.
    solve_ahead: Option<SolveAhead>,
    zones: Zones,
    summary: SummarySink,
    live: LiveFrame,
    busy_secs: BusySecs,
}

#[derive(Default)]
struct BusySecs {
    track: f64,
    route: f64,
    model: f64,
    write: f64,
}

impl Stages {
    /// Goes on from `checkpoint`, or begins a run if that is the default. A long backlog is kept in
    /// a nameless file in `scratch_dir`.
    pub fn new(site: &Site, scratch_dir: &Path, checkpoint: Checkpoint) -> Self {
        let (state, totals) = State::at(site, checkpoint);
        Self::of(site, state, totals, Chunks::scratch(scratch_dir), usize::MAX)
    }

    fn of(site: &Site, state: State, totals: Totals, chunks: Chunks, pace: usize) -> Self {
        let expectations = SiteExpectations::new(site);
        let occupancy = Occupancy::new(&FrameHeader::BEFORE_INPUT, 0, None, &expectations);
        Self {
            site: site.clone(),
            state,
            chunks,
            pace,
            expectations,
            solve_ahead: None,
            zones: Zones::new(site),
            summary: SummarySink::new(site),
            live: LiveFrame {
                occupancy,
                people: Vec::new(),
                route_counts: Vec::new(),
                expected: Vec::new(),
                zones: Vec::new(),
                totals: Arc::new(totals),
            },
            busy_secs: BusySecs::default(),
        }
    }

    fn solving_ahead(self) -> Self {
        Self { solve_ahead: Some(SolveAhead::start(self.expectations.clone())), ..self }
    }

    /// Takes the heads of one frame set, gives `sink` every record that is ready, and says what is
    /// known now. A frame that is out of order or overfull is refused, and does no harm.
    ///
    /// Frames that were skipped are filled in if tracks can bridge them. A longer skip, or a jump
    /// in time, ends every track.
    pub fn push(
        &mut self,
        frame: u64,
        time: Timestamp,
        cameras_ok: usize,
        detections: &[Detection],
        sink: &mut dyn Sink,
    ) -> Result<&LiveFrame, DownstreamError> {
        if detections.len() > MAX_PEOPLE {
            return Err(DownstreamError::TooManyHeads { frame, heads: detections.len() });
        }
        if let Some(before) = self.state.newest.filter(|before| frame <= before.frame) {
            return Err(DownstreamError::OutOfOrder { frame, before: before.frame });
        }
        let _span = debug_span!("frame", number = frame).entered();
        let (at, unsettled_before) = (FrameTime { frame, time }, self.state.unsettled.len());
        if let Some(before) = self.state.newest.replace(at) {
            self.bridge_gap(before, at);
        }
        self.step(at, cameras_ok, detections);
        let max_frames = self.pace.saturating_mul(self.state.unsettled.len() - unsettled_before);
        self.emit(max_frames, sink)
            .and_then(|()| sink.live(&self.live))
            .map_err(DownstreamError::Io)?;
        Ok(&self.live)
    }

    /// The state from which [`new`](Self::new) gives the same records as going on would. There is
    /// one only while nobody is tracked, and then every frame so far is final.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.state.is_idle().then(|| self.state.checkpoint(&self.live.totals))
    }

    pub(super) fn newest(&self) -> &LiveFrame {
        &self.live
    }

    /// The totals so far, with those of the checkpoint that the run went on from.
    pub fn totals(&self) -> Arc<Totals> {
        Arc::clone(&self.live.totals)
    }

    /// Ends every track, gives `sink` all that is left, and finishes it.
    pub fn finish(mut self, sink: &mut dyn Sink) -> Result<Summary, DownstreamError> {
        self.state.end_every_track(&self.site);
        self.state.newest = None;
        self.emit(usize::MAX, sink).and_then(|()| sink.finish()).map_err(DownstreamError::Io)?;
        let checkpoint = self.state.checkpoint(&self.live.totals);
        let BusySecs { track, route, model, write } = self.busy_secs;
        let stage_seconds =
            [("track", track), ("route", route), ("model", model), ("write", write)];
        Ok(Summary { checkpoint, stage_seconds, ..self.summary.into_summary() })
    }

    /// Fills in the frames between two that were pushed, or ends every track if they are far apart.
    fn bridge_gap(&mut self, before: FrameTime, now: FrameTime) {
        let (steps, elapsed_secs) = (now.frame - before.frame, now.time.secs_since(before.time));
        let period_secs = self.site.fps.recip();
        let slip_secs = (elapsed_secs - steps as f64 * period_secs).abs();
        if steps - 1 > self.state.tracker.max_gap_frames()
            || slip_secs > TIME_JUMP_SECS.max(period_secs)
        {
            debug!(steps, elapsed_secs, "the input broke off, so every track ends");
            return self.state.end_every_track(&self.site);
        }
        for step in 1..steps {
            let time = before.time.plus_secs(elapsed_secs * step as f64 / steps as f64);
            self.step(FrameTime { frame: before.frame + step, time }, 0, &[]);
        }
    }

    fn step(&mut self, at: FrameTime, cameras_ok: usize, heads: &[Detection]) {
        let Self { site, state, expectations, solve_ahead, zones, live, busy_secs, .. } = self;
        timed(&mut busy_secs.track, debug_span!("track"), || {
            state.track(site, at.frame, heads);
            debug!(heads = heads.len(), people = state.tracker.people().len(), "linked");
        });
        let State { tracker, router, unsettled, .. } = state;
        timed(&mut busy_secs.route, debug_span!("route"), || {
            let label = |person| LivePerson::new(person, router.predict(at.frame, person));
            live.people.clear();
            live.people.extend(tracker.people().iter().map(label));
            router.split(at.frame).clone_into(&mut live.route_counts);
            debug!(counts = ?live.route_counts, "predicted");
        });
        timed(&mut busy_secs.route, debug_span!("count"), || {
            let people = tracker.people();
            let positions_m: Vec<_> = people.iter().map(|person| person.position_m).collect();
            let states = zones.measure(&positions_m, |it| speed_mps(people[it].velocity_mps));
            states.clone_into(&mut live.zones);
            debug!(zones = ?Vec::from_iter(states.iter().map(|it| it.n)), "counted");
        });
        let live_route_counts = live.route_counts.clone();
        let header = FrameHeader { at, cameras_ok, live_route_counts };
        timed(&mut busy_secs.model, debug_span!("model"), || {
            solve_ahead.iter().for_each(|thread| thread.tell(&live.route_counts));
            live.expected = expectations.of_routes(&live.route_counts);
            live.occupancy = Occupancy::new(&header, live.people.len(), None, expectations);
            debug!(n_a_expected = live.occupancy.n_a_expected, "solved");
        });
        unsettled.push_back(header);
    }
}

fn speed_mps([vx_mps, vy_mps]: [f64; 2]) -> Option<f64> {
    Some((vx_mps * vx_mps + vy_mps * vy_mps).sqrt())
}
