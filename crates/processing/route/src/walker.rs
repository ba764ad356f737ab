//! What is remembered of someone in view.

use glam::DVec2;
use pedway_track::Person;
use serde::{Deserialize, Serialize};

use crate::cues::Cues;
use crate::geometry::Xy;

/// A head sways with each pair of steps; a mean over this long shows where the body is going.
const STEADY_SECS: f64 = 0.7;

/// Below this speed a heading is mostly noise, and counts for less.
const SLOW_MPS: f64 = 0.3;

/// The line from the entry point is drawn to this far ahead, so that a newcomer has one too.
const LEAD_SECS: f64 = 0.3;

/// The time between the first states that are kept. It doubles whenever they fill up.
const HISTORY_STEP_SECS: f64 = 0.15;
const MAX_HISTORY: usize = 32;

/// One person's motion at one time, which is all that a prediction is made from.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct WalkState {
    #[serde(with = "Xy")]
    pub(crate) origin_m: DVec2,
    #[serde(with = "Xy")]
    pub(crate) position_m: DVec2,
    #[serde(with = "Xy")]
    pub(crate) velocity_mps: DVec2,
    #[serde(with = "Xy")]
    pub(crate) steady_velocity_mps: DVec2,
    /// For each outcome that was possible, the evidence as it was last worked out.
    #[serde(default)]
    pub(crate) cues: Vec<Cues>,
}

impl WalkState {
    /// The direction of the steady velocity. It has length 1, or less for someone slow.
    pub(crate) fn heading(&self) -> DVec2 {
        self.steady_velocity_mps / self.steady_velocity_mps.length().max(SLOW_MPS)
    }

    /// The step from the entry point to just ahead, for someone who also drifts at `drift_mps`.
    pub(crate) fn walked_m(&self, drift_mps: DVec2) -> DVec2 {
        self.position_m - self.origin_m + LEAD_SECS * (self.steady_velocity_mps + drift_mps)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Walker {
    pub(crate) now: WalkState,
    /// Earlier states, evenly spread over the walk, to learn from when its end is known.
    pub(crate) history: Vec<WalkState>,
    age_secs: f64,
    history_step_secs: f64,
}

impl Walker {
    pub(crate) fn new(person: &Person) -> Self {
        let now = WalkState {
            origin_m: person.origin_m.into(),
            position_m: person.position_m.into(),
            velocity_mps: person.velocity_mps.into(),
            steady_velocity_mps: person.velocity_mps.into(),
            cues: Vec::new(),
        };
        Self {
            history: vec![now.clone()],
            now,
            age_secs: 0.0,
            history_step_secs: HISTORY_STEP_SECS,
        }
    }

    pub(crate) fn update(&mut self, person: &Person, elapsed_secs: f64) {
        // A plain mean at first, so that the noisy first velocity is soon outweighed.
        let share = elapsed_secs / (self.age_secs.min(STEADY_SECS) + elapsed_secs);
        self.age_secs += elapsed_secs;
        self.now.position_m = person.position_m.into();
        self.now.velocity_mps = person.velocity_mps.into();
        self.now.steady_velocity_mps =
            self.now.steady_velocity_mps.lerp(self.now.velocity_mps, share);
        if self.age_secs >= self.history_step_secs * self.history.len() as f64 {
            self.history.push(self.now.clone());
        }
        if self.history.len() == MAX_HISTORY {
            self.history = self.history.iter().step_by(2).cloned().collect();
            self.history_step_secs *= 2.0;
        }
    }
}
