use pedway_core::Site;
use pedway_route::Experience;
use serde::{Deserialize, Serialize};

use super::Totals;
use crate::RouteHistory;

/// All that the stages after detection carry over a moment when nobody is in view.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(super) next_id: u64,
    /// The newest frame and its time in microseconds; `None` if the input is yet to begin.
    pub(super) newest: Option<(u64, i64)>,
    pub(super) experience: Experience,
    /// The totals of every run that has led up to this.
    #[serde(default)]
    pub(super) totals: Totals,
}

impl Checkpoint {
    /// As [`Self::forgetting`], but what was learnt of the routes stays if they and the area do.
    #[must_use]
    pub fn moved(&self, from: &Site, to: &Site) -> Self {
        let is_same_choice = (from.area, from.flow, &from.routes) == (to.area, to.flow, &to.routes);
        let experience =
            if is_same_choice { self.experience.clone() } else { Experience::default() };
        Self { experience, ..self.forgetting() }
    }

    /// The checkpoint with what `history` taught, unless it has learnt from walkers of its own.
    #[must_use]
    pub fn or_history(mut self, history: &RouteHistory) -> Self {
        if self.experience.is_empty() && !history.experience.is_empty() {
            self.experience = history.experience.clone();
        }
        self
    }

    /// The checkpoint for a site that has changed: ids stay unique and totals go on, and all else
    /// starts afresh.
    #[must_use]
    pub fn forgetting(&self) -> Self {
        Self { next_id: self.next_id, totals: self.totals.clone(), ..Self::default() }
    }
}
