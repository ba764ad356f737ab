//! The routes, line and zone that a drafted site starts with.

use glam::DVec2;
use pedway_core::site::{Flow, Line, Refinement, Route, Zone};
use pedway_core::{Area, Site, geometry};

/// Route zones reach this far past the area.
const ZONE_MARGIN_M: f64 = 1.0;
/// A way out reaches this far into the area, or a quarter of the way if that is less.
const EXIT_DEPTH_M: f64 = 1.0;
/// The zone is half as long and wide as the area, but no less than this where there is room.
const MIN_ZONE_SIDE_M: f64 = 1.0;
/// Nobody fits in an area narrower than this, so it gets no line or zone.
const MIN_SIDE_M: f64 = 0.11;

pub(crate) fn rounded(length_m: f64) -> f64 {
    (length_m * 100.0).round() / 100.0 + 0.0
}

/// The axis that a direction or a size is mostly along.
pub(crate) fn main_axis([x, y]: [f64; 2]) -> usize {
    usize::from(y.abs() > x.abs())
}

/// The axis along which people are taken to walk: the flow's, or else the area's longer one.
pub(crate) fn length_axis(site: &Site) -> usize {
    main_axis(site.flow.map_or(site.area.size_m(), |flow| flow.direction))
}

/// Gives `site` its flow, two routes, a line across the middle and a zone in the centre.
pub(crate) fn furnish(site: &mut Site, flow: Option<Flow>) {
    site.flow = flow;
    let (area, axis) = (site.area, length_axis(site));
    site.routes = flow.map_or_else(|| ends(area, axis), |flow| fork(area, flow));
    site.refine.rules = Refinement::Mild;
    let size = DVec2::from(area.size_m());
    if size.min_element() < MIN_SIDE_M {
        return;
    }
    let forward = DVec2::AXES[axis] * flow.map_or(1.0, |flow| flow.direction[axis].signum());
    let (middle, to_left) = (middle_of(area), forward.perp() * size / 2.0);
    let points = [middle + to_left, middle - to_left].map(|end| end.to_array().map(rounded));
    site.lines = vec![Line::new("middle", points.into())];
    let half = (size / 2.0).max(DVec2::splat(MIN_ZONE_SIDE_M)).min(size) / 2.0;
    let [x, y] = [0, 1].map(|axis| [middle[axis] - half[axis], middle[axis] + half[axis]]);
    site.zones = vec![Zone::new("centre", corners(Area { x, y }))];
}

/// Paths A and B: the right and the left half of the area, looking along the flow.
pub(crate) fn fork(area: Area, flow: Flow) -> Vec<Route> {
    let (left, middle) = (DVec2::from(flow.direction).normalize().perp(), middle_of(area));
    let Area { x, y } = area.grown(ZONE_MARGIN_M);
    let whole = [[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]];
    let half = |(name, side): (&str, f64)| {
        let mut zone = Vec::new();
        geometry::clip(&whole, |point| side * (point - middle).dot(left), &mut zone);
        zone.iter_mut().for_each(|corner| *corner = corner.map(rounded));
        zone.dedup();
        Route { name: name.to_owned(), zone }
    };
    [("A", 1.0), ("B", -1.0)].map(half).into()
}

/// A way out at each end of `axis`.
fn ends(area: Area, axis: usize) -> Vec<Route> {
    let [low, high] = [area.x, area.y][axis];
    let depth_m = EXIT_DEPTH_M.min((high - low) / 4.0);
    let spans = [[low - ZONE_MARGIN_M, low + depth_m], [high - depth_m, high + ZONE_MARGIN_M]];
    let route = |(name, span): (&str, [f64; 2])| {
        let mut zone = area.grown(ZONE_MARGIN_M);
        *[&mut zone.x, &mut zone.y][axis] = span;
        Route { name: name.to_owned(), zone: corners(zone) }
    };
    [["west", "east"], ["south", "north"]][axis].into_iter().zip(spans).map(route).collect()
}

/// The zone of a door in the middle of one of the area's long sides.
pub(crate) fn example_door(area: Area) -> Vec<[f64; 2]> {
    let (axis, middle) = (main_axis(area.size_m()), middle_of(area));
    let (half_m, edge_m) = ((area.size_m()[axis] / 5.0).min(1.0), [area.y, area.x][axis][1]);
    let along = [middle[axis] - half_m, middle[axis] + half_m];
    let across = [edge_m - (area.size_m()[1 - axis] / 4.0).min(0.5), edge_m + ZONE_MARGIN_M];
    corners(if axis == 0 { Area { x: along, y: across } } else { Area { x: across, y: along } })
}

fn middle_of(Area { x, y }: Area) -> DVec2 {
    DVec2::new(f64::midpoint(x[0], x[1]), f64::midpoint(y[0], y[1]))
}

fn corners(Area { x, y }: Area) -> Vec<[f64; 2]> {
    [[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]].map(|at| at.map(rounded)).into()
}
