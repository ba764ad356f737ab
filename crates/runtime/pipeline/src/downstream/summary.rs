//! What a run amounts to.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use pedway_core::Site;
use pedway_core::plausibility::Plausibility;
use pedway_count::{Crossing, Visit, ZoneState};
use pedway_picture::Trail;
use pedway_track::TrackPoint;

use super::{Checkpoint, FrameRecord, Sink, Totals, TrackRecord};

/// More trails than this only paint the picture solid.
const MAX_TRAILS: usize = 300;
const MAX_TRAIL_POINTS: usize = 400;
const TRAIL_STEP_M: f64 = 0.05;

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
    /// What the model expects of `mean_n_a`. It is NaN at a site with fewer than two routes.
    pub mean_n_a_expected: f64,
    /// Busy time by stage.
    pub stage_seconds: [(&'static str, f64); 4],
    /// Every track of a short run, and an even sample of a long one.
    pub trails: Vec<Trail>,
    /// The state from which a later run goes on without using the same ids.
    pub checkpoint: Checkpoint,
    /// The trips, crossings and visits of this run alone.
    pub totals: Totals,
    /// Why the first tracks cannot be people walking, if they cannot.
    pub doubt: Option<String>,
    /// One for each of the site's routes.
    pub(super) against_model: Vec<RouteSums>,
    /// Each zone's name, and its state when it was fullest.
    pub(super) zone_peaks: Vec<(String, ZoneState)>,
    pub(super) site: SiteKind,
}

impl Summary {
    /// What to do about a doubt of tracks that were made from depth.
    pub(crate) const CAMERA_REMEDY: &str =
        "check the site's `fps`, and each camera's `position` and `intrinsics`";

    /// Logs the doubt of the tracks from `input`, and gives what it logged.
    pub(crate) fn warn_of_doubt(&self, input: &Path, remedy: &str) -> Vec<String> {
        let said = self.doubt.iter().map(|doubt| format!("{}: {doubt}; {remedy}", input.display()));
        said.inspect(|it| tracing::warn!("{it}")).collect()
    }
}

/// Sums over the frames in which a route's stream holds someone.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RouteSums {
    pub(super) frames: u64,
    pub(super) frames_in_band: u64,
    pub(super) observed: f64,
    pub(super) expected: f64,
}

/// What the wording of a summary depends on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SiteKind {
    pub(super) is_one_way: bool,
    pub(super) is_model_unfitted: bool,
}

/// A [`Summary`] in the making, in which the means are still sums.
pub(super) struct SummarySink {
    site: Site,
    sums: Summary,
    trails: BTreeMap<u64, Trail>,
    /// Only ids that are multiples of this leave a trail.
    id_stride: u64,
    people: Plausibility,
}

impl SummarySink {
    pub(super) fn new(site: &Site) -> Self {
        let people_by_route = site.routes.iter().map(|route| (route.name.clone(), 0)).collect();
        let sums = Summary {
            people_by_route,
            against_model: vec![RouteSums::default(); site.routes.len()],
            totals: Totals::default().at(site),
            zone_peaks: site
                .zones
                .iter()
                .map(|it| (it.name.clone(), ZoneState::default()))
                .collect(),
            site: SiteKind {
                is_one_way: pedway_route::is_one_way(site),
                is_model_unfitted: site.is_model_unfitted(),
            },
            ..Summary::default()
        };
        let (trails, people) = Default::default();
        Self { site: site.clone(), sums, trails, id_stride: 1, people }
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
            doubt: self.people.doubt(),
            ..sums
        }
    }
}

impl Sink for SummarySink {
    fn track(&mut self, track: &TrackRecord) -> io::Result<()> {
        let sums = &mut self.sums;
        sums.people += 1;
        sums.totals.add_track(&self.site, track.route);
        sums.counterflow += u64::from(track.route.counterflow);
        sums.cut_short += u64::from(track.route.cut_short);
        sums.suspects += u64::from(!track.suspicions().is_empty());
        if let Some(route) = track.route.route {
            sums.people_by_route[route].1 += 1;
        }
        Ok(())
    }

    fn crossing(&mut self, crossing: &Crossing) -> io::Result<()> {
        self.sums.totals.add_crossing(&self.site, crossing);
        Ok(())
    }

    fn visit(&mut self, visit: &Visit) -> io::Result<()> {
        self.sums.totals.add_visit(&self.site, visit);
        Ok(())
    }

    fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
        let (sums, occupancy) = (&mut self.sums, &frame.occupancy);
        sums.frames += 1;
        sums.max_n = sums.max_n.max(occupancy.n);
        sums.mean_n += occupancy.n as f64;
        sums.mean_n_a += occupancy.n_a.unwrap_or(0) as f64;
        sums.mean_n_a_expected += occupancy.n_a_expected;
        let routes = sums.against_model.iter_mut().zip(frame.route_counts).zip(frame.expected);
        for ((sums, &count), expected) in routes {
            let Some(expected) = expected.filter(|it| it.n > 0) else { continue };
            sums.frames += 1;
            sums.frames_in_band += u64::from((expected.low..=expected.high).contains(&count));
            sums.observed += count as f64;
            sums.expected += expected.mean;
        }
        for ((_, peak), state) in sums.zone_peaks.iter_mut().zip(frame.zones) {
            *peak = std::cmp::max_by_key(*peak, *state, |it| it.n);
        }
        for (point, &route) in frame.points.iter().zip(frame.routes) {
            self.extend_trail(point, route);
            let (id, time) = (Some(point.id), Some(occupancy.time));
            self.people.add(id, time, point.smoothed_m, Some(point.height_m));
        }
        Ok(())
    }
}
