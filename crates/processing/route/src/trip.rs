//! Where a walk began and ended, whichever way the site's flow points.

use glam::DVec2;
use pedway_core::{Area, Site};

use crate::geometry::Geometry;

/// A head is first and last seen up to about this far inside the edge that it crosses.
const AT_EDGE_M: f64 = 0.6;

/// To turn back, someone must have been this much further in than either of their ends. Less is
/// the sway of someone who lingers at the edge.
const MIN_TURN_M: f64 = 0.25;

/// Someone whose ends lie further apart than this share of their path only skirted the edge.
const MAX_STRAIGHTNESS: f64 = 0.8;

/// All that a [`Trip`] depends on of a trajectory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Walk {
    pub(crate) ends_m: [[f64; 2]; 2],
    pub(crate) extent: Area,
    pub(crate) length_m: f64,
}

/// The ways by which someone came and went, as indices into the site's routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trip {
    /// The route whose zone holds the first point, or is within 0.5 m of it.
    pub origin: Option<usize>,
    /// The route whose zone holds the last point, or is within 0.5 m of it.
    pub destination: Option<usize>,
    /// Whether they left the way they came, and so took no route.
    pub turned_back: bool,
}

impl Walk {
    /// A walk that has only its first point.
    pub fn starting_at(position_m: [f64; 2]) -> Self {
        Self { ends_m: [position_m; 2], extent: Area::of_point(position_m), length_m: 0.0 }
    }

    /// Adds the next point.
    pub fn extend_to(&mut self, position_m: [f64; 2]) {
        self.length_m += DVec2::from(position_m).distance(self.ends_m[1].into());
        (self.ends_m[1], self.extent) = (position_m, self.extent.including(position_m));
    }

    /// The length of the path so far.
    pub fn length_m(&self) -> f64 {
        self.length_m
    }

    /// The trip that the walk makes at `site`.
    pub fn trip(&self, site: &Site) -> Trip {
        self.trip_in(&Geometry::of(site))
    }

    pub(crate) fn trip_in(&self, geometry: &Geometry) -> Trip {
        let [origin, destination] = self.ends_m.map(|end_m| geometry.route_at(end_m.into()));
        let turned_back = sides(geometry.area).into_iter().any(|side| {
            self.returns_to(side) && !self.goes_elsewhere(geometry, side, [origin, destination])
        });
        Trip { origin, destination, turned_back }
    }

    fn returns_to(&self, side: Side) -> bool {
        let [first_m, last_m] = self.ends_m.map(|end_m| side.depth_m(end_m[side.axis]));
        let [low_m, high_m] = [self.extent.x, self.extent.y][side.axis].map(|it| side.depth_m(it));
        let deeper_end_m = first_m.max(last_m);
        deeper_end_m <= AT_EDGE_M.min(side.depth_m(side.opposite_m) / 2.0)
            && low_m.max(high_m) - deeper_end_m >= MIN_TURN_M
    }

    /// Whether a walk with both ends at `side` is a passage all the same.
    fn goes_elsewhere(&self, geometry: &Geometry, side: Side, routes: [Option<usize>; 2]) -> bool {
        let [first_m, last_m] = self.ends_m.map(DVec2::from);
        let along_side = |end_m: DVec2| end_m[1 - side.axis];
        // In a corner, a walk from wall to wall also has both its ends near one side.
        let [low_m, high_m] = [geometry.area.y, geometry.area.x][side.axis];
        let span_m = (along_side(last_m) - along_side(first_m)).abs();
        let is_straight = first_m.distance(last_m) > MAX_STRAIGHTNESS * self.length_m;
        if geometry.flow[side.axis].abs() > geometry.flow[1 - side.axis].abs() {
            return is_straight && span_m > high_m - low_m - 2.0 * AT_EDGE_M;
        }
        // Two zones on one side are two doors, unless they are lanes that run across the area.
        let is_lane = |(mut end_m, route): (DVec2, Option<usize>)| {
            end_m[side.axis] = side.opposite_m;
            route.is_some() && geometry.route_at(end_m) == route
        };
        let are_doors =
            routes[0] != routes[1] && ![first_m, last_m].into_iter().zip(routes).all(is_lane);
        is_straight || are_doors
    }
}

/// One side of the area, which lies at `at_m` along `axis`.
#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    at_m: f64,
    opposite_m: f64,
}

impl Side {
    /// How far inside this side a coordinate along its axis is.
    fn depth_m(self, coordinate_m: f64) -> f64 {
        (coordinate_m - self.at_m) * (self.opposite_m - self.at_m).signum()
    }
}

fn sides(Area { x: [x0, x1], y: [y0, y1] }: Area) -> [Side; 4] {
    [(0, x0, x1), (0, x1, x0), (1, y0, y1), (1, y1, y0)].map(|(axis, at_m, opposite_m)| Side {
        axis,
        at_m,
        opposite_m,
    })
}
