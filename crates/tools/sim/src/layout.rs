//! A site as a walkway: along the flow, across it, and where each route leaves.

use glam::DVec2;
use pedway_core::{Area, Site};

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
    /// The area along the unit vector `forward`, with no exits.
    pub(crate) fn along(area: Area, forward: DVec2) -> Self {
        let half = DVec2::from(area.size_m()) / 2.0;
        let middle = DVec2::new(area.x[0], area.y[0]) + half;
        let half_size_m = DVec2::new(half.dot(forward.abs()), half.dot(forward.perp().abs()));
        Self { middle, forward, half_size_m, exits: Vec::new() }
    }

    pub(crate) fn of(site: &Site) -> Self {
        let forward = site.flow.map_or(DVec2::X, |flow| DVec2::from(flow.direction).normalize());
        let mut walkway = Self::along(site.area, forward);
        walkway.exits =
            site.routes.iter().filter_map(|route| walkway.exit_of(&route.zone)).collect();
        if walkway.exits.is_empty() {
            walkway.exits.push([-walkway.half_size_m.y, walkway.half_size_m.y]);
        }
        walkway
    }

    pub(crate) fn exit_of(&self, zone: &[[f64; 2]]) -> Option<[f64; 2]> {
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

/// Whether `point` is in `polygon`, by the winding number. Truth shares no code with the labeller
/// that it tests.
pub(crate) fn polygon_contains(polygon: &[[f64; 2]], point: DVec2) -> bool {
    let corners = polygon.iter().map(|&corner| DVec2::from(corner) - point);
    let turn: f64 = corners.clone().zip(corners.cycle().skip(1)).map(|(a, b)| a.angle_to(b)).sum();
    turn.abs() > std::f64::consts::PI
}
