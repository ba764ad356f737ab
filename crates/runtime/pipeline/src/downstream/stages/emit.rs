//! From what the tracker is done with to the records that a sink takes.

use std::io;
use std::sync::Arc;

use pedway_track::{FinishedTrack, Outcome};
use tracing::{debug, debug_span};

use super::{Stages, speed_mps};
use crate::downstream::{FrameRecord, Occupancy, Sink, TrackRecord};
use crate::timing::timed;

impl Stages {
    /// Gives `sink` the tracks that have ended, what has been counted, and up to `max_frames` of
    /// the frames that are final.
    pub(super) fn emit(&mut self, max_frames: usize, sink: &mut dyn Sink) -> io::Result<()> {
        let mut busy_secs = std::mem::take(&mut self.busy_secs);
        let ended: Vec<_> = timed(&mut busy_secs.route, debug_span!("route"), || {
            self.state.take_outcomes().into_iter().filter_map(|it| self.act_on(it)).collect()
        });
        let emitted = timed(&mut busy_secs.write, debug_span!("write"), || {
            ended.iter().try_for_each(|track| (&mut self.summary, &mut *sink).track(track))?;
            self.count_settled_frames(sink)?;
            self.emit_final_frames(max_frames, sink)
        });
        self.busy_secs = busy_secs;
        emitted
    }

    fn act_on(&mut self, outcome: Outcome) -> Option<TrackRecord> {
        match outcome {
            Outcome::Finished { track, live_id } => return Some(self.conclude(track, live_id)),
            Outcome::UnusedId(id) => self.state.backlog.skip(id),
            Outcome::Forgotten(live_id) => self.state.router.forget(live_id),
        }
        None
    }

    fn conclude(&mut self, track: FinishedTrack, live_id: Option<u64>) -> TrackRecord {
        let time_of = |frame: u64| {
            let header = self.state.unsettled.iter().find(|header| header.at.frame == frame);
            header.expect("a frame settles only after its points have been counted").at.time
        };
        let first_time = self.state.counting.first_time(track.id);
        let times =
            [first_time.unwrap_or_else(|| time_of(track.frames[0])), time_of(track.frames[1])];
        // The router knows people by their live ids, and nobody by the greatest.
        let mut as_shown = track;
        as_shown.id = live_id.unwrap_or(u64::MAX);
        let record = TrackRecord { route: self.state.router.conclude(&as_shown), times, track };
        debug!(id = track.id, route = record.route.route, "a track has ended");
        // A track's frames must wait until all its crossings are known too.
        match self.site.lines.is_empty() {
            true => self.state.backlog.set_route(track.id, record.route.route),
            false => _ = self.state.unsettled_routes.insert(track.id, record.route.route),
        }
        Arc::make_mut(&mut self.live.totals).add_track(&self.site, record.route);
        record
    }

    /// Moves the frames that the tracker is done with past the lines and zones, into the backlog.
    fn count_settled_frames(&mut self, sink: &mut dyn Sink) -> io::Result<()> {
        let mut sinks = (&mut self.summary, sink);
        while let Some((header, points)) = self.state.pop_settled() {
            let counted = self.state.counting.advance(&self.site, header.at, &points);
            for crossing in &counted.crossings {
                Arc::make_mut(&mut self.live.totals).add_crossing(&self.site, crossing);
                sinks.crossing(crossing)?;
            }
            for visit in &counted.visits {
                Arc::make_mut(&mut self.live.totals).add_visit(&self.site, visit);
                sinks.visit(visit)?;
            }
            for id in points.iter().filter(|point| point.is_last).map(|point| point.id) {
                if let Some(route) = self.state.unsettled_routes.remove(&id) {
                    self.state.backlog.set_route(id, route);
                }
            }
            self.state.backlog.push(&header, &points, &mut self.chunks)?;
        }
        Ok(())
    }

    fn emit_final_frames(&mut self, max_frames: usize, sink: &mut dyn Sink) -> io::Result<()> {
        for _ in 0..max_frames {
            let Some((header, points, routes)) = self.state.backlog.pop_final(&mut self.chunks)?
            else {
                break;
            };
            let mut counts = vec![0; self.site.routes.len()];
            routes.iter().flatten().for_each(|&route| counts[route] += 1);
            let positions_m: Vec<_> = points.iter().map(|point| point.position_m).collect();
            debug!(number = header.at.frame, rows = points.len(), "a frame is final");
            (&mut self.summary, &mut *sink).frame(&FrameRecord {
                occupancy: Occupancy::new(&header, points.len(), Some(&counts), &self.expectations),
                points,
                routes,
                route_counts: &counts,
                live_route_counts: &header.live_route_counts,
                expected: &self.expectations.of_routes(&counts),
                crossings: &self.state.counting.take_crossings(header.at.frame),
                zones: self.zones.measure(&positions_m, |it| speed_mps(points[it].velocity_mps)),
            })?;
        }
        Ok(())
    }
}
