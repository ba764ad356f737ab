//! The site's geometry: which zone a point is in, and where a straight walk leaves the area.

use glam::DVec2;
use pedway_core::{Area, Site};

/// An end this near a zone, and in none, belongs to it: zones are often drawn just past the edge.
const ZONE_REACH_M: f64 = 0.5;

/// Someone who ends up this far upstream of where they began walks against the flow.
const COUNTERFLOW_M: f64 = 0.25;

/// The route of a trajectory whose downstream end is `point_m`, as an index into the site's: the
/// first zone that holds the point, or else the nearest within 0.5 m.
pub fn route_at(site: &Site, point_m: [f64; 2]) -> Option<usize> {
    Geometry::of(site).route_at(point_m.into())
}

/// Whether a trajectory with these first and last points went against the site's flow, so that its
/// downstream end is the first.
pub fn is_counterflow(site: &Site, [first_m, last_m]: [[f64; 2]; 2]) -> bool {
    Geometry::of(site).is_against_flow(DVec2::from(last_m) - DVec2::from(first_m))
}

pub(crate) struct Geometry {
    pub(crate) area: Area,
    /// The direction of the flow: of length 1, or zero at a site with none.
    pub(crate) flow: DVec2,
    zones: Vec<Vec<DVec2>>,
}

impl Geometry {
    pub(crate) fn of(site: &Site) -> Self {
        let corners = |zone: &[[f64; 2]]| zone.iter().copied().map(DVec2::from).collect();
        Self {
            area: site.area,
            flow: site.flow.map_or(DVec2::ZERO, |flow| DVec2::from(flow.direction).normalize()),
            zones: site.routes.iter().map(|route| corners(&route.zone)).collect(),
        }
    }

    pub(crate) fn routes(&self) -> usize {
        self.zones.len()
    }

    /// Returns the distance from `point` to each zone, which is zero inside it.
    pub(crate) fn zone_distances_m(&self, point: DVec2) -> impl Iterator<Item = f64> {
        self.zones.iter().map(move |zone| distance_to_polygon_m(zone, point))
    }

    pub(crate) fn is_against_flow(&self, walked_m: DVec2) -> bool {
        walked_m.dot(self.flow) < -COUNTERFLOW_M
    }

    pub(crate) fn route_at(&self, point: DVec2) -> Option<usize> {
        let nearest = self.zone_distances_m(point).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|&(_, distance_m)| distance_m <= ZONE_REACH_M).map(|(route, _)| route)
    }

    /// Where a walk from `from` along `heading` leaves the area; `from` itself with no heading.
    pub(crate) fn exit(&self, from: DVec2, heading: DVec2) -> DVec2 {
        let steps_to_side = |[low, high]: [f64; 2], at: f64, step: f64| match step {
            0.0 => f64::INFINITY,
            _ => (if step < 0.0 { low } else { high } - at) / step,
        };
        let steps = steps_to_side(self.area.x, from.x, heading.x).min(steps_to_side(
            self.area.y,
            from.y,
            heading.y,
        ));
        if steps.is_finite() { from + heading * steps.max(0.0) } else { from }
    }
}

fn distance_to_polygon_m(corners: &[DVec2], point: DVec2) -> f64 {
    let mut is_inside = false;
    let mut nearest_m2 = f64::INFINITY;
    let mut from = corners[corners.len() - 1];
    for &to in corners {
        let (side, offset) = (to - from, point - from);
        if (from.y > point.y) != (to.y > point.y) && offset.x < side.x * offset.y / side.y {
            is_inside = !is_inside;
        }
        let share = (offset.dot(side) / side.length_squared().max(1e-18)).clamp(0.0, 1.0);
        nearest_m2 = nearest_m2.min(offset.distance_squared(side * share));
        from = to;
    }
    if is_inside { 0.0 } else { nearest_m2.sqrt() }
}
