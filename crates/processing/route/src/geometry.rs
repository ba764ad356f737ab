//! The site's geometry: which zone a point is in, and where a straight walk leaves the area.

use std::sync::OnceLock;

use glam::DVec2;
use pedway_core::geometry::{distance_to_polygon_m, sides};
use pedway_core::site::Route;
use pedway_core::{Area, Site};
use serde::{Deserialize, Serialize};

/// Someone who ends up this far upstream of where they began walks against the flow.
const COUNTERFLOW_M: f64 = 0.25;

/// The route of a trajectory whose downstream end is `point_m`, as an index into the site's: the
/// first zone that holds the point, or else the nearest within 0.5 m.
pub fn route_at(site: &Site, point_m: [f64; 2]) -> Option<usize> {
    Geometry::of(site).route_at(point_m.into())
}

/// Whether a trajectory with these first and last points went against the site's flow. At a one-way
/// site its downstream end is then the first.
pub fn is_counterflow(site: &Site, [first_m, last_m]: [[f64; 2]; 2]) -> bool {
    is_against(stated_flow(site), DVec2::from(last_m) - DVec2::from(first_m))
}

/// Whether the site has a flow, and no route that leads out against it. Elsewhere a route is where
/// someone leaves, whichever way they walk.
pub fn is_one_way(site: &Site) -> bool {
    let flow = stated_flow(site);
    flow != DVec2::ZERO && !site.routes.iter().any(|route| is_upstream(route, site.area, flow))
}

/// The site's flow, of length 1, or zero if it has none.
pub(crate) fn stated_flow(site: &Site) -> DVec2 {
    site.flow.map_or(DVec2::ZERO, |flow| DVec2::from(flow.direction).normalize())
}

pub(crate) fn is_against(flow: DVec2, walked_m: DVec2) -> bool {
    walked_m.dot(flow) < -COUNTERFLOW_M
}

/// How a vector is serialized.
#[derive(Serialize, Deserialize)]
#[serde(remote = "DVec2")]
pub(crate) struct Xy {
    x: f64,
    y: f64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Geometry {
    pub(crate) area: Area,
    /// The direction of the flow: of length 1, or zero at a site that is not one-way.
    #[serde(with = "Xy")]
    pub(crate) flow: DVec2,
    zones: Vec<Vec<[f64; 2]>>,
    #[serde(skip)]
    doors_m: OnceLock<Vec<DVec2>>,
}

impl Geometry {
    pub(crate) fn of(site: &Site) -> Self {
        Self {
            area: site.area,
            flow: if is_one_way(site) { stated_flow(site) } else { DVec2::ZERO },
            zones: site.routes.iter().map(|route| route.zone.clone()).collect(),
            doors_m: OnceLock::new(),
        }
    }

    pub(crate) fn routes(&self) -> usize {
        self.zones.len()
    }

    pub(crate) fn middle_m(&self) -> DVec2 {
        DVec2::from([self.area.x, self.area.y].map(|[low, high]| low.midpoint(high)))
    }

    /// Where each route is guessed to leave the area, until someone has taken it.
    pub(crate) fn doors_m(&self) -> &[DVec2] {
        self.doors_m.get_or_init(|| self.zones.iter().map(|zone| door_m(self.area, zone)).collect())
    }

    /// Returns the distance from `point` to each zone, which is zero inside it.
    pub(crate) fn zone_distances_m(&self, point: DVec2) -> impl Iterator<Item = f64> {
        self.zones.iter().map(move |zone| distance_to_polygon_m(zone, point.into()))
    }

    pub(crate) fn is_against_flow(&self, walked_m: DVec2) -> bool {
        is_against(self.flow, walked_m)
    }

    pub(crate) fn route_at(&self, point: DVec2) -> Option<usize> {
        let nearest = self.zone_distances_m(point).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|&(_, distance_m)| distance_m <= Route::REACH_M).map(|(route, _)| route)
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

/// The middle of that part of the area's edge which `zone` lies on, or else of the zone's corners.
/// Short sides count for more, as people mostly walk the length of an area.
fn door_m(Area { x: [x0, x1], y: [y0, y1] }: Area, zone: &[[f64; 2]]) -> DVec2 {
    const STEPS: u32 = 40;
    const NEAR_M: f64 = 0.3;
    let (mut sum_m, mut total) = (DVec2::ZERO, 0.0);
    for [from, to] in sides(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]) {
        let points = (0..=STEPS).map(|step| from.lerp(to, f64::from(step) / f64::from(STEPS)));
        for point in points.filter(|&it| distance_to_polygon_m(zone, it.into()) < NEAR_M) {
            let weight = from.distance(to).recip();
            (sum_m, total) = (sum_m + weight * point, total + weight);
        }
    }
    let corners = zone.iter().map(|&corner| DVec2::from(corner));
    if total > 0.0 { sum_m / total } else { corners.sum::<DVec2>() / zone.len() as f64 }
}

/// Whether the route's zone is at the upstream end of the area, and wholly in that half.
fn is_upstream(route: &Route, area: Area, flow: DVec2) -> bool {
    let axis = usize::from(flow.y.abs() > flow.x.abs());
    let [low, high] = [area.x, area.y][axis];
    let along_m = |corner: &[f64; 2]| match flow[axis] > 0.0 {
        true => corner[axis] - low,
        false => high - corner[axis],
    };
    route.zone.iter().any(|corner| along_m(corner) <= Route::REACH_M)
        && route.zone.iter().all(|corner| along_m(corner) < (high - low) / 2.0)
}
