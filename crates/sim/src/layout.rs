//! A site as a walkway: along the flow, across it, and where each route leaves.

use std::collections::BTreeMap;

use glam::DVec2;
use pedway_core::Site;

use crate::Motion;

/// In a walkway's frame x runs with the flow and y to its left, from the middle of the area.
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
        let mut inside = across
            .filter(|&y| holds(zone, self.world_point(DVec2::new(self.half_size_m.x - 0.05, y))));
        Some([inside.next()?, inside.next_back()?])
    }

    /// Where, in y, the first two routes part.
    pub(crate) fn fork_m(&self) -> Option<f64> {
        let [first, second, ..] = self.exits[..] else { return None };
        Some((first[0].max(second[0]) + first[1].min(second[1])) / 2.0)
    }

    pub(crate) fn world_point(&self, point: DVec2) -> DVec2 {
        self.middle + self.world_vector(point)
    }

    pub(crate) fn world_vector(&self, vector: DVec2) -> DVec2 {
        self.forward.rotate(vector)
    }
}

/// By the winding number. Truth shares no code with the labeller that it tests.
fn holds(polygon: &[[f64; 2]], point: DVec2) -> bool {
    let corners = polygon.iter().map(|&corner| DVec2::from(corner) - point);
    let turn: f64 = corners.clone().zip(corners.cycle().skip(1)).map(|(a, b)| a.angle_to(b)).sum();
    turn.abs() > std::f64::consts::PI
}

/// Each person's route, as an index into the site's: the one that holds the downstream end of
/// their way through the area. People still inside after `frames` are followed until they leave.
pub fn true_routes(site: &Site, mut motion: impl Motion, frames: u64) -> BTreeMap<u64, usize> {
    const FOLLOW_SECS: f64 = 60.0;
    let mut ends: BTreeMap<u64, [DVec2; 2]> = BTreeMap::new();
    for frame in 0..frames + (FOLLOW_SECS * site.fps) as u64 {
        let Some(walkers) = motion.step() else { break };
        for walker in walkers {
            let here = DVec2::from(walker.position_m);
            if site.area.contains(here.x, here.y)
                && (frame < frames || ends.contains_key(&walker.id))
            {
                ends.entry(walker.id).or_insert([here; 2])[1] = here;
            }
        }
    }
    let forward = site.flow.map_or(DVec2::ZERO, |flow| flow.direction.into());
    let route_of = |[first, last]: [DVec2; 2]| {
        let end = if (last - first).dot(forward) < 0.0 { first } else { last };
        site.routes.iter().position(|route| holds(&route.zone, end))
    };
    ends.into_iter().filter_map(|(id, ends)| Some((id, route_of(ends)?))).collect()
}
