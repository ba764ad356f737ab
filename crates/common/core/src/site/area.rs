use serde::{Deserialize, Serialize};

use super::validation::{InvalidValue, require};
use crate::limits::{MAX_AREA_M2, MAX_AREA_SIDE_M, MAX_COORDINATE_M};

/// A rectangle on the floor, in metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    /// Least and greatest x.
    pub x: [f64; 2],
    /// Least and greatest y.
    pub y: [f64; 2],
}

impl Area {
    /// Whether the point is inside or on the edge.
    pub fn contains(&self, x_m: f64, y_m: f64) -> bool {
        (self.x[0]..=self.x[1]).contains(&x_m) && (self.y[0]..=self.y[1]).contains(&y_m)
    }

    /// Distance to the nearest side: positive inside, negative outside.
    pub fn depth_inside_m(&self, x_m: f64, y_m: f64) -> f64 {
        (x_m - self.x[0]).min(self.x[1] - x_m).min(y_m - self.y[0]).min(self.y[1] - y_m)
    }

    /// The area with every side moved outwards by `margin_m`.
    #[must_use]
    pub fn grown(&self, margin_m: f64) -> Self {
        let grow = |[low, high]: [f64; 2]| [low - margin_m, high + margin_m];
        Self { x: grow(self.x), y: grow(self.y) }
    }

    /// The rectangle of no size at a point.
    #[doc(hidden)]
    pub fn of_point([x_m, y_m]: [f64; 2]) -> Self {
        Self { x: [x_m; 2], y: [y_m; 2] }
    }

    /// The least rectangle that holds this one and a point.
    #[doc(hidden)]
    #[must_use]
    pub fn including(&self, [x_m, y_m]: [f64; 2]) -> Self {
        let widen = |[low, high]: [f64; 2], at: f64| [low.min(at), high.max(at)];
        Self { x: widen(self.x, x_m), y: widen(self.y, y_m) }
    }

    /// Extent along x and along y.
    pub fn size_m(&self) -> [f64; 2] {
        [self.x[1] - self.x[0], self.y[1] - self.y[0]]
    }

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        for (key, [low, high]) in [("area.x", self.x), ("area.y", self.y)] {
            require(low < high && low.abs() <= MAX_COORDINATE_M, key, || {
                format!("is [{low}, {high}]; give [least, greatest] in metres")
            })?;
            require(high - low <= MAX_AREA_SIDE_M, key, || {
                format!("spans {} m and the limit is {MAX_AREA_SIDE_M}; give metres", high - low)
            })?;
        }
        let area_m2 = self.size_m().iter().product::<f64>();
        require(area_m2 <= MAX_AREA_M2, "area", || {
            format!("covers {area_m2} m² and the limit is {MAX_AREA_M2}; give metres")
        })
    }
}
