//! Tracking, routes, counts and the model's expectations, joined frame by frame.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::path::Path;
use std::sync::Arc;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::{Detection, Site, Timestamp};
use pedway_count::{FrameTime, Zones};
use pedway_model::Expectations;
use pedway_route::Router;
use pedway_track::{FinishedTrack, Tracker};
use tracing::{debug, debug_span};

use super::backlog::Backlog;
use super::counting::Counting;
use super::live::FrameHeader;
use super::summary::SummarySink;
use super::{
    Checkpoint, DownstreamError, FrameRecord, LiveFrame, LivePerson, Occupancy, Sink, Summary,
    Totals, TrackRecord,
};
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
    tracker: Tracker,
    router: Router,
    expectations: Expectations,
    /// Frames to which the tracker may still add points.
    unsettled: VecDeque<FrameHeader>,
    /// The routes of tracks that have ended, and whose last points are in such frames.
    unsettled_routes: HashMap<u64, Option<usize>>,
    counting: Counting,
    zones: Zones,
    backlog: Backlog,
    summary: SummarySink,
    newest: Option<(u64, Timestamp)>,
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
        let Checkpoint { next_id, newest, experience, totals } = checkpoint;
        let mut expectations = Expectations::new(&site.model);
        let occupancy = Occupancy::new(&FrameHeader::BEFORE_INPUT, 0, None, &mut expectations);
        Self {
            site: site.clone(),
            tracker: match newest {
                Some((frame, _)) => Tracker::idle_after(site, next_id, frame),
                None => Tracker::new(site, next_id),
            },
            router: Router::new(site, experience),
            expectations,
            unsettled: VecDeque::new(),
            unsettled_routes: HashMap::new(),
            counting: Counting::default(),
            zones: Zones::new(site),
            backlog: Backlog::new(scratch_dir, next_id, site),
            summary: SummarySink::new(site),
            newest: newest.map(|(frame, micros)| (frame, Timestamp::from_micros(micros))),
            live: LiveFrame {
                occupancy,
                people: Vec::new(),
                route_counts: Vec::new(),
                zones: Vec::new(),
                totals: Arc::new(totals.at(site)),
            },
            busy_secs: BusySecs::default(),
        }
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
        if let Some((before, _)) = self.newest.filter(|&(before, _)| frame <= before) {
            return Err(DownstreamError::OutOfOrder { frame, before });
        }
        let _span = debug_span!("frame", number = frame).entered();
        if let Some(before) = self.newest.replace((frame, time)) {
            self.bridge_gap(before, (frame, time));
        }
        self.step(frame, time, cameras_ok, detections);
        self.emit(sink).and_then(|()| sink.live(&self.live)).map_err(DownstreamError::Io)?;
        Ok(&self.live)
    }

    /// The state from which [`new`](Self::new) gives the same records as going on would. There is
    /// one only while nobody is tracked, and then every frame so far is final.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.tracker.is_idle().then(|| self.state())
    }

    /// The totals so far, with those of the checkpoint that the run went on from.
    pub fn totals(&self) -> Arc<Totals> {
        Arc::clone(&self.live.totals)
    }

    /// Ends every track, gives `sink` all that is left, and finishes it.
    pub fn finish(mut self, sink: &mut dyn Sink) -> Result<Summary, DownstreamError> {
        self.tracker.cut();
        self.newest = None;
        self.emit(sink).and_then(|()| sink.finish()).map_err(DownstreamError::Io)?;
        let (checkpoint, BusySecs { track, route, model, write }) = (self.state(), self.busy_secs);
        let stage_seconds =
            [("track", track), ("route", route), ("model", model), ("write", write)];
        Ok(Summary { checkpoint, stage_seconds, ..self.summary.into_summary() })
    }

    fn state(&self) -> Checkpoint {
        Checkpoint {
            next_id: self.tracker.next_id(),
            newest: self.newest.map(|(frame, time)| (frame, time.micros())),
            experience: self.router.experience().clone(),
            totals: Totals::clone(&self.live.totals),
        }
    }

    /// Fills in the frames between two that were pushed, or ends every track if they are far apart.
    fn bridge_gap(&mut self, (before, then): (u64, Timestamp), (frame, now): (u64, Timestamp)) {
        let (steps, elapsed_secs) = (frame - before, now.secs_since(then));
        let period_secs = self.site.fps.recip();
        let slip_secs = (elapsed_secs - steps as f64 * period_secs).abs();
        if steps - 1 > self.tracker.max_gap_frames() || slip_secs > TIME_JUMP_SECS.max(period_secs)
        {
            debug!(steps, elapsed_secs, "the input broke off, so every track ends");
            return self.tracker.cut();
        }
        for step in 1..steps {
            let time = then.plus_secs(elapsed_secs * step as f64 / steps as f64);
            self.step(before + step, time, 0, &[]);
        }
    }

    fn step(&mut self, frame: u64, time: Timestamp, cameras_ok: usize, heads: &[Detection]) {
        let Self { tracker, router, expectations, zones, live, busy_secs, .. } = self;
        timed(&mut busy_secs.track, debug_span!("track"), || {
            tracker.push(frame, heads);
            debug!(heads = heads.len(), people = tracker.people().len(), "linked");
        });
        timed(&mut busy_secs.route, debug_span!("route"), || {
            let label = |person| LivePerson::new(person, router.predict(frame, person));
            live.people.clear();
            live.people.extend(tracker.people().iter().map(label));
            router.split(frame).clone_into(&mut live.route_counts);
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
        let header = FrameHeader { frame, time, cameras_ok, live_route_counts };
        timed(&mut busy_secs.model, debug_span!("model"), || {
            live.occupancy = Occupancy::new(&header, live.people.len(), None, expectations);
            debug!(n_a_expected = live.occupancy.n_a_expected, "solved");
        });
        self.unsettled.push_back(header);
    }

    /// Gives `sink` the tracks that have ended, what has been counted, and the frames that are final.
    fn emit(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        let mut busy_secs = std::mem::take(&mut self.busy_secs);
        let ended: Vec<_> = timed(&mut busy_secs.route, debug_span!("route"), || {
            self.tracker.take_finished().into_iter().map(|track| self.conclude(track)).collect()
        });
        let emitted = timed(&mut busy_secs.write, debug_span!("write"), || {
            ended.iter().try_for_each(|track| (&mut self.summary, &mut *sink).track(track))?;
            self.count_settled_frames(sink)?;
            self.emit_final_frames(sink)
        });
        self.busy_secs = busy_secs;
        emitted
    }

    fn conclude(&mut self, track: FinishedTrack) -> TrackRecord {
        let time_of = |frame: u64| {
            let header = self.unsettled.iter().find(|header| header.frame == frame);
            header.expect("a frame settles only after its points have been counted").time
        };
        let first_time = self.counting.first_time(track.id);
        let times =
            [first_time.unwrap_or_else(|| time_of(track.frames[0])), time_of(track.frames[1])];
        let record = TrackRecord { route: self.router.conclude(&track), times, track };
        debug!(id = track.id, route = record.route.route, "a track has ended");
        // A track's frames must wait until all its crossings are known too.
        match self.site.lines.is_empty() {
            true => self.backlog.set_route(track.id, record.route.route),
            false => _ = self.unsettled_routes.insert(track.id, record.route.route),
        }
        Arc::make_mut(&mut self.live.totals).add_track(&self.site, record.route);
        record
    }

    /// Moves the frames that the tracker is done with past the lines and zones, into the backlog.
    fn count_settled_frames(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        let mut sinks = (&mut self.summary, sink);
        while let Some(header) = self.unsettled.front()
            && let Some(points) = self.tracker.take_rows(header.frame)
        {
            let at = FrameTime { frame: header.frame, time: header.time };
            let counted = self.counting.advance(&self.site, at, &points);
            for crossing in &counted.crossings {
                Arc::make_mut(&mut self.live.totals).add_crossing(&self.site, crossing);
                sinks.crossing(crossing)?;
            }
            for visit in &counted.visits {
                Arc::make_mut(&mut self.live.totals).add_visit(&self.site, visit);
                sinks.visit(visit)?;
            }
            for id in points.iter().filter(|point| point.is_last).map(|point| point.id) {
                if let Some(route) = self.unsettled_routes.remove(&id) {
                    self.backlog.set_route(id, route);
                }
            }
            self.backlog.push(header, &points)?;
            self.unsettled.pop_front();
        }
        Ok(())
    }

    fn emit_final_frames(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        while let Some((header, points, routes)) = self.backlog.pop_final()? {
            let mut counts = vec![0; self.site.routes.len()];
            routes.iter().flatten().for_each(|&route| counts[route] += 1);
            let positions_m: Vec<_> = points.iter().map(|point| point.position_m).collect();
            debug!(number = header.frame, rows = points.len(), "a frame is final");
            (&mut self.summary, &mut *sink).frame(&FrameRecord {
                occupancy: Occupancy::new(
                    &header,
                    points.len(),
                    Some(&counts),
                    &mut self.expectations,
                ),
                points,
                routes,
                route_counts: &counts,
                live_route_counts: &header.live_route_counts,
                crossings: &self.counting.take_crossings(header.frame),
                zones: self.zones.measure(&positions_m, |it| speed_mps(points[it].velocity_mps)),
            })?;
        }
        Ok(())
    }
}

fn speed_mps([vx_mps, vy_mps]: [f64; 2]) -> Option<f64> {
    Some((vx_mps * vx_mps + vy_mps * vy_mps).sqrt())
}
