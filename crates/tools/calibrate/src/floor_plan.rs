//! How many cameras a floor needs, and where they hang.

use std::fmt;

use pedway_core::limits::MAX_CAMERAS;
use pedway_core::site::Flow;
use pedway_core::{Area, Camera, Intrinsics, Site};
use pedway_watch::view::View;

use crate::draft::{reach_of, usable_reach_m, widest_spacing_m};
use crate::starter::{furnish, rounded};

/// The smallest grid of cameras that covers a rectangular floor at head height with a good overlap.
/// It prints as their number and spacing.
#[derive(Clone, Debug)]
pub struct FloorPlan {
    size_m: [f64; 2],
    height_m: f64,
    lens: Intrinsics,
    yaw_deg: f64,
    rows: [Row; 2],
}

/// The cameras along one axis.
#[derive(Clone, Copy, Debug)]
struct Row {
    count: usize,
    spacing_m: f64,
}

/// A floor needs more cameras than a site can have.
#[derive(Clone, Debug, thiserror::Error)]
#[error(
    "a floor of {} x {} m needs {} cameras at a height of {} m, and the limit is {MAX_CAMERAS}; \
     hang them higher, choose a wider lens, or cover a part of the floor",
    .0.size_m[0], .0.size_m[1], .0.cameras(), .0.height_m
)]
pub struct TooManyCameras(Box<FloorPlan>);

impl FloorPlan {
    /// Plans for the floor from the origin to `size_m`, with the image's width along x or along y,
    /// whichever takes fewer cameras. It fails if that is more than a site can have.
    pub fn new(size_m: [f64; 2], height_m: f64, lens: Intrinsics) -> Result<Self, TooManyCameras> {
        let plan_at = |yaw_deg| {
            let camera = Camera::new("", lens, [0.0, 0.0, height_m], [0.0, 0.0, yaw_deg]);
            let reach_m = reach_of(&View::of(&camera).expect("the camera was given a lens"));
            let rows = [0, 1].map(|axis| Row::covering(size_m[axis], reach_m[axis]));
            Self { size_m, height_m, lens, yaw_deg, rows }
        };
        let plan = std::cmp::min_by_key(plan_at(0.0), plan_at(90.0), Self::cameras);
        if plan.cameras() > MAX_CAMERAS { Err(TooManyCameras(Box::new(plan))) } else { Ok(plan) }
    }

    /// Drafts the site, with the routes, line and zone of [`Grid::draft`](crate::Grid::draft).
    pub fn draft(&self, flow: Option<Flow>) -> Site {
        let mut site = Site::new(Area { x: [0.0, self.size_m[0]], y: [0.0, self.size_m[1]] });
        let camera = |index: usize| {
            let places = [index / self.rows[1].count, index % self.rows[1].count];
            let [x_m, y_m] = [0, 1].map(|axis| {
                let Row { count, spacing_m } = self.rows[axis];
                let from_middle = places[axis] as f64 - (count - 1) as f64 / 2.0;
                rounded(self.size_m[axis] / 2.0 + from_middle * spacing_m)
            });
            let (position, rotation_deg) = ([x_m, y_m, self.height_m], [0.0, 0.0, self.yaw_deg]);
            Camera::new(format!("cam{index}"), self.lens, position, rotation_deg)
        };
        site.cameras = (0..self.cameras()).map(camera).collect();
        furnish(&mut site, flow);
        site
    }

    fn cameras(&self) -> usize {
        self.rows[0].count.saturating_mul(self.rows[1].count)
    }
}

impl Row {
    fn covering(length_m: f64, reach_m: f64) -> Self {
        let widest_m = ((widest_spacing_m(reach_m) * 100.0).floor() / 100.0).max(0.01);
        let between_m = (length_m - 2.0 * usable_reach_m(reach_m)).max(0.0);
        let count = ((between_m / widest_m).ceil() as usize).saturating_add(1);
        // What the views have to spare is shared between the overlaps and the edges.
        let even_m = (length_m / count as f64 * 100.0).ceil() / 100.0;
        Self { count, spacing_m: even_m.min(widest_m) }
    }
}

impl fmt::Display for FloorPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (Row { count, spacing_m }, axis) in self.rows.into_iter().zip(["x", "y"]) {
            match count {
                1 => write!(f, "1 along {axis}; ")?,
                _ => write!(f, "{count} along {axis}, {spacing_m:.2} m apart; ")?,
            }
        }
        let axis = if self.yaw_deg == 0.0 { "x" } else { "y" };
        write!(f, "{} m high, with the image's width along {axis}", self.height_m)
    }
}
