use pedway_core::Site;
use serde::{Deserialize, Serialize};

use crate::line::LineState;
use crate::visit::VisitState;
use crate::{Crossing, FrameTime, Visit};

/// Follows one person past every line and zone of a site.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counter {
    id: u64,
    lines: Vec<LineState>,
    zones: Vec<VisitState>,
}

/// What counters have found, in the order in which it became certain.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Counted {
    /// The crossings, each dated by the step over the line, which may be long past.
    pub crossings: Vec<Crossing>,
    /// The visits that have ended.
    pub visits: Vec<Visit>,
}

impl Counter {
    /// Begins to follow the person with this `id`.
    pub fn new(site: &Site, id: u64) -> Self {
        let lines = vec![LineState::default(); site.lines.len()];
        Self { id, lines, zones: vec![VisitState::default(); site.zones.len()] }
    }

    /// Takes the person's next position, and adds to `counted` what that settles.
    pub fn advance(
        &mut self,
        site: &Site,
        at: FrameTime,
        position_m: [f64; 2],
        counted: &mut Counted,
    ) {
        for (index, (state, line)) in self.lines.iter_mut().zip(&site.lines).enumerate() {
            if state.advance(line, at, position_m) {
                counted.crossings.extend(state.take(self.id, index));
            }
        }
        for (index, (state, zone)) in self.zones.iter_mut().zip(&site.zones).enumerate() {
            if state.advance(zone, at, position_m) {
                counted.visits.extend(state.take(self.id, index));
            }
        }
    }

    /// Settles what is still open, as the person has gone out of view.
    pub fn finish(self, counted: &mut Counted) {
        for (index, mut state) in self.lines.into_iter().enumerate() {
            counted.crossings.extend(state.take(self.id, index));
        }
        for (index, mut state) in self.zones.into_iter().enumerate() {
            counted.visits.extend(state.take(self.id, index));
        }
    }
}
