//! A label that follows the probabilities without flickering.

use serde::{Deserialize, Serialize};

/// The probabilities are averaged over about this long.
const BLEND_SECS: f64 = 0.04;

/// Another route takes over only when it is this much likelier than the present one.
const SWITCH_MARGIN: f64 = 0.3;

/// A label that has changed stands at least this long.
const HOLD_SECS: f64 = 0.4;

/// The route that someone is expected to take.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// Index into the site's routes; `None` for someone who is expected to take none of them.
    pub route: Option<usize>,
    /// The probability that this will be the final label.
    pub probability: f64,
}

/// One person's route, smoothed and with hysteresis. Outcomes are the site's routes and then "none
/// of them".
#[derive(Serialize, Deserialize)]
pub(crate) struct LiveLabel {
    pub(crate) probabilities: Vec<f64>,
    outcome: usize,
    held_secs: f64,
}

impl LiveLabel {
    pub(crate) fn new(probabilities: &[f64]) -> Self {
        Self {
            probabilities: probabilities.to_vec(),
            outcome: argmax(probabilities),
            held_secs: HOLD_SECS,
        }
    }

    pub(crate) fn update(&mut self, probabilities: &[f64], elapsed_secs: f64) {
        let share = elapsed_secs / (BLEND_SECS + elapsed_secs);
        for (blend, new) in self.probabilities.iter_mut().zip(probabilities) {
            *blend += share * (new - *blend);
        }
        self.held_secs += elapsed_secs;
        let best = argmax(&self.probabilities);
        let lead = self.probabilities[best] - self.probabilities[self.outcome];
        if lead > SWITCH_MARGIN && self.held_secs >= HOLD_SECS {
            (self.outcome, self.held_secs) = (best, 0.0);
        }
    }

    pub(crate) fn prediction(&self) -> Prediction {
        Prediction {
            route: (self.outcome + 1 < self.probabilities.len()).then_some(self.outcome),
            probability: self.probabilities[self.outcome],
        }
    }
}

/// Returns the index of the greatest probability. Ties go to the first.
fn argmax(probabilities: &[f64]) -> usize {
    (0..probabilities.len())
        .min_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]))
        .unwrap_or(0)
}
