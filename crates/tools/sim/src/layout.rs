//! A site as a walkway: along the flow, across it, and where each route leaves.

use std::collections::BTreeMap;

use glam::DVec2;
use pedway_core::Site;

use crate::Motion;

/// The pillar that parts the routes stands this far downstream of the area.
const PILLAR_BEYOND_M: f64 = 0.55;
pub(crate) const PILLAR_RADIUS_M: f64 = 0.3;

/// A site's area in a frame where x runs with the flow and y to its left, from the area's middle.
#[derive(Clone)]
pub(crate) struct Walkway {
    middle: DVec2,
    forward: DVec2,
    /// Half the area's extent along the flow and across it.
    pub(crate) half_size_m: DVec2,
    /// The stretch of the downstream side, in y, that belongs to each route that reaches it.
    pub(crate) exits: Vec<[f64; 2]>,
}

impl Walkway {
    pub(crate) fn of(site: &Site) -> Self {
        let half = DVec2::from(site.area.size_m()) / 2.0;
        let middle = DVec2::new(site.area.x[0], site.area.y[0]) + half;
        let forward = site.flow.map_or(DVec2::X, |flow| DVec2::from(flow.direction).normalize());
        let half_size_m = DVec2::new(half.dot(forward.abs()), half.dot(forward.perp().abs()));
        let mut walkway = Self { middle, forward, half_size_m, exits: Vec::new() };
        walkway.exits =
            site.routes.iter().filter_map(|route| walkway.exit_of(&route.zone)).collect();
        if walkway.exits.is_empty() {
            walkway.exits.push([-half_size_m.y, half_size_m.y]);
        }
        walkway
    }

    fn exit_of(&self, zone: &[[f64; 2]]) -> Option<[f64; 2]> {
        let across = (-200..=200).map(|step| f64::from(step) / 200.0 * self.half_size_m.y);
        let mut inside = across.filter(|&y| {
            polygon_contains(zone, self.world_point(DVec2::new(self.half_size_m.x - 0.05, y)))
        });
        Some([inside.next()?, inside.next_back()?])
    }

    /// Where the pillar stands, just beyond the fork of the first two routes.
    pub(crate) fn pillar_m(&self) -> Option<DVec2> {
        let [first, second, ..] = self.exits[..] else { return None };
        let fork_m = (first[0].max(second[0]) + first[1].min(second[1])) / 2.0;
        Some(DVec2::new(self.half_size_m.x + PILLAR_BEYOND_M, fork_m))
    }

    pub(crate) fn world_point(&self, point: DVec2) -> DVec2 {
        self.middle + self.world_vector(point)
    }

    pub(crate) fn world_vector(&self, vector: DVec2) -> DVec2 {
        self.forward.rotate(vector)
    }
}

/// The routes that a generated crowd cannot take, as their zones do not reach the downstream side.
pub fn routes_out_of_reach(site: &Site) -> Vec<&str> {
    let walkway = Walkway::of(site);
    let cut_off = site.routes.iter().filter(|route| walkway.exit_of(&route.zone).is_none());
    cut_off.map(|route| route.name.as_str()).collect()
}

/// Whether `point` is in `polygon`, by the winding number. Truth shares no code with the labeller
/// that it tests.
fn polygon_contains(polygon: &[[f64; 2]], point: DVec2) -> bool {
    let corners = polygon.iter().map(|&corner| DVec2::from(corner) - point);
    let turn: f64 = corners.clone().zip(corners.cycle().skip(1)).map(|(a, b)| a.angle_to(b)).sum();
    turn.abs() > std::f64::consts::PI
}

/// Each person's route, as an index into the site's: the one that holds the downstream end of
/// their way through the area. People still inside after `frames` are followed until they leave.
pub fn true_routes(site: &Site, mut motion: impl Motion, frames: u64) -> BTreeMap<u64, usize> {
    /// Enough to cross the longest area, and a bound on someone who never leaves.
    const MAX_FOLLOW_SECS: f64 = 1800.0;
    /// Someone who has only strayed over the edge is back by then.
    const GONE_SECS: f64 = 10.0;
    let frames_in = |secs: f64| (secs * site.fps).ceil() as u64;
    let mut last_inside = frames;
    let mut ends: BTreeMap<u64, [DVec2; 2]> = BTreeMap::new();
    for frame in 0..frames.saturating_add(frames_in(MAX_FOLLOW_SECS)) {
        let is_followed = frame.saturating_sub(last_inside) <= frames_in(GONE_SECS);
        let Some(walkers) = motion.step().filter(|_| is_followed) else { break };
        for walker in walkers {
            let here = DVec2::from(walker.position_m);
            if site.area.contains(here.x, here.y)
                && (frame < frames || ends.contains_key(&walker.id))
            {
                ends.entry(walker.id).or_insert([here; 2])[1] = here;
                last_inside = last_inside.max(frame);
            }
        }
    }
    let forward = site.flow.map_or(DVec2::ZERO, |flow| flow.direction.into());
    let route_of = |[first, last]: [DVec2; 2]| {
        let end = if (last - first).dot(forward) < 0.0 { first } else { last };
        site.routes.iter().position(|route| polygon_contains(&route.zone, end))
    };
    ends.into_iter().filter_map(|(id, ends)| Some((id, route_of(ends)?))).collect()
}
