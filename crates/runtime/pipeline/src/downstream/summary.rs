//! What a run amounts to.

use std::collections::BTreeMap;
use std::{fmt, io};

use pedway_core::Site;
use pedway_picture::Trail;
use pedway_store::layout;
use pedway_track::TrackPoint;

use super::{Checkpoint, FrameRecord, Sink, TrackRecord};

/// More trails than this only paint the picture solid.
const MAX_TRAILS: usize = 300;
const MAX_TRAIL_POINTS: usize = 400;
const TRAIL_STEP_M: f64 = 0.05;

/// Among fewer, a majority against the flow may be chance.
const MIN_PEOPLE_FOR_DOUBT: u64 = 10;

/// The totals of a run. It displays as a few lines for the person who started it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// How many rows `occupancy.csv` has.
    pub frames: u64,
    /// How many tracks there were.
    pub people: u64,
    /// Each route's name and the tracks that took it, in the site's order.
    pub people_by_route: Vec<(String, u64)>,
    /// How many tracks went against the flow.
    pub counterflow: u64,
    /// How many tracks were not seen at their downstream end.
    pub cut_short: u64,
    /// How many tracks appeared or vanished mid-area, jumped, or doubled another.
    pub suspects: u64,
    /// The most people in one frame.
    pub max_n: usize,
    /// The mean number of people in the area.
    pub mean_n: f64,
    /// The mean number of people on the first route.
    pub mean_n_a: f64,
    /// What the model expects of `mean_n_a`.
    pub mean_n_a_expected: f64,
    /// Busy time by stage.
    pub stage_seconds: [(&'static str, f64); 4],
    /// Every track of a short run, and an even sample of a long one.
    pub trails: Vec<Trail>,
    /// The state from which a later run goes on without using the same ids.
    pub checkpoint: Checkpoint,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { people, frames, max_n, .. } = self;
        write!(f, "people    {people} in {frames} frame sets, up to {max_n} at once")?;
        if !self.people_by_route.is_empty() && *people > 0 {
            write!(f, "\nroutes    {}", self.split())?;
        }
        if self.people_by_route.len() > 1 && *people > 0 {
            write!(
                f,
                "\nmean N_A  {:.2} observed and {:.2} expected, of {:.2} in the area",
                self.mean_n_a, self.mean_n_a_expected, self.mean_n
            )?;
        }
        if 2 * self.counterflow > (*people).max(MIN_PEOPLE_FOR_DOUBT) {
            write!(
                f,
                "\nflow      most walk against it; is the site's [flow] direction reversed?"
            )?;
        }
        if self.suspects > 0 {
            write!(f, "\nsuspect   {} of {people}; {} says why", self.suspects, layout::TRACKS)?;
        }
        Ok(())
    }
}

impl Summary {
    fn split(&self) -> String {
        let share = |count: u64| 100.0 * count as f64 / self.people as f64;
        let routes = self.people_by_route.iter();
        let unrouted = self.people - routes.clone().map(|(_, count)| count).sum::<u64>();
        let notes = [
            (unrouted, "in no zone"),
            (self.counterflow, "against the flow"),
            (self.cut_short, "cut short"),
        ];
        let notes = notes.into_iter().filter(|&(count, _)| count > 0);
        let split: Vec<_> =
            routes.map(|(name, count)| format!("{name} {count} ({:.0}%)", share(*count))).collect();
        notes.fold(split.join(", "), |line, (count, note)| format!("{line}; {count} {note}"))
    }
}

/// A [`Summary`] in the making, in which the means are still sums.
pub(super) struct SummarySink {
    sums: Summary,
    trails: BTreeMap<u64, Trail>,
    /// Only ids that are multiples of this leave a trail.
    id_stride: u64,
}

impl SummarySink {
    pub(super) fn new(site: &Site) -> Self {
        let people_by_route = site.routes.iter().map(|route| (route.name.clone(), 0)).collect();
        let sums = Summary { people_by_route, ..Summary::default() };
        Self { sums, trails: BTreeMap::new(), id_stride: 1 }
    }

    fn extend_trail(&mut self, point: &TrackPoint, route: Option<usize>) {
        if !point.id.is_multiple_of(self.id_stride) {
            return;
        }
        let points = &mut self.trails.entry(point.id).or_insert_with(|| Trail::new(route)).points_m;
        let [x, y] = point.smoothed_m;
        let is_near = |[x0, y0]: &[f64; 2]| (x - x0).abs().max((y - y0).abs()) < TRAIL_STEP_M;
        if point.is_last || !points.last().is_some_and(is_near) {
            points.push(point.smoothed_m);
        }
        if points.len() > MAX_TRAIL_POINTS {
            *points = points.iter().copied().step_by(2).collect();
        }
        if self.trails.len() > MAX_TRAILS {
            self.id_stride *= 2;
            self.trails.retain(|id, _| id.is_multiple_of(self.id_stride));
        }
    }

    pub(super) fn into_summary(self) -> Summary {
        let sums = self.sums;
        let frames = sums.frames.max(1) as f64;
        Summary {
            mean_n: sums.mean_n / frames,
            mean_n_a: sums.mean_n_a / frames,
            mean_n_a_expected: sums.mean_n_a_expected / frames,
            trails: self.trails.into_values().collect(),
            ..sums
        }
    }
}

impl Sink for SummarySink {
    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        let sums = &mut self.sums;
        sums.people += 1;
        sums.counterflow += u64::from(track.route.counterflow);
        sums.cut_short += u64::from(track.route.cut_short);
        sums.suspects += u64::from(!track.suspicions().is_empty());
        if let Some(route) = track.route.route {
            sums.people_by_route[route].1 += 1;
        }
        Ok(())
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        let (sums, occupancy) = (&mut self.sums, &frame.occupancy);
        sums.frames += 1;
        sums.max_n = sums.max_n.max(occupancy.n);
        sums.mean_n += occupancy.n as f64;
        sums.mean_n_a += occupancy.n_a.unwrap_or(0) as f64;
        sums.mean_n_a_expected += occupancy.n_a_expected;
        for (point, &route) in frame.points.iter().zip(frame.routes) {
            self.extend_trail(point, route);
        }
        Ok(())
    }
}
