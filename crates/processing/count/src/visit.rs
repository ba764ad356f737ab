//! Stays in a zone, with hysteresis.

use pedway_core::geometry;
use pedway_core::site::Zone;
use serde::{Deserialize, Serialize};

use crate::FrameTime;

/// One person's stay in one zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// The person's id.
    pub id: u64,
    /// The zone, as an index into the site's.
    pub zone: usize,
    /// The first frame in which the person was inside.
    pub first: FrameTime,
    /// The last frame in which the person was inside.
    pub last: FrameTime,
}

impl Visit {
    /// The length of the stay. Each frame stands for one period, so even one alone takes time.
    pub fn dwell_secs(&self, fps: f64) -> f64 {
        self.last.time.secs_since(self.first.time) + fps.recip()
    }
}

/// The first and the last frame so far of one person's stay in one zone.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct VisitState(Option<[FrameTime; 2]>);

impl VisitState {
    /// Takes the next position, and says whether it ends a stay.
    pub(crate) fn advance(&mut self, zone: &Zone, at: FrameTime, position_m: [f64; 2]) -> bool {
        if geometry::contains(&zone.polygon, position_m) {
            self.0.get_or_insert([at; 2])[1] = at;
            return false;
        }
        let sides = geometry::sides(&zone.polygon);
        self.0.is_some() && geometry::distance_m(sides, position_m) > zone.sway_m
    }

    /// The stay so far, which is then forgotten.
    pub(crate) fn take(&mut self, id: u64, zone: usize) -> Option<Visit> {
        self.0.take().map(|[first, last]| Visit { id, zone, first, last })
    }
}
