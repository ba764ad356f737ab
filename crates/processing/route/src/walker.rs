//! What is remembered of someone in view.

use glam::DVec2;
use pedway_track::Person;

/// A head sways with each pair of steps; a mean over this long shows where the body is going.
const STEADY_SECS: f64 = 0.7;

/// The time between the first moments that are kept. It doubles whenever they fill up.
const MOMENT_SECS: f64 = 0.15;
const MAX_MOMENTS: usize = 32;

/// All that a prediction is made from.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub(crate) origin_m: DVec2,
    pub(crate) position_m: DVec2,
    pub(crate) velocity_mps: DVec2,
    pub(crate) steady_velocity_mps: DVec2,
}

pub(crate) struct Walker {
    pub(crate) now: Moment,
    /// Evenly spread over the walk, to learn from when its end is known.
    pub(crate) moments: Vec<Moment>,
    age_secs: f64,
    moment_secs: f64,
}

impl Walker {
    pub(crate) fn new(person: &Person) -> Self {
        let now = Moment {
            origin_m: person.origin_m.into(),
            position_m: person.position_m.into(),
            velocity_mps: person.velocity_mps.into(),
            steady_velocity_mps: person.velocity_mps.into(),
        };
        Self { now, moments: vec![now], age_secs: 0.0, moment_secs: MOMENT_SECS }
    }

    pub(crate) fn update(&mut self, person: &Person, elapsed_secs: f64) {
        // A plain mean at first, so that the noisy first velocity is soon outweighed.
        let share = elapsed_secs / (self.age_secs.min(STEADY_SECS) + elapsed_secs);
        self.age_secs += elapsed_secs;
        self.now.position_m = person.position_m.into();
        self.now.velocity_mps = person.velocity_mps.into();
        self.now.steady_velocity_mps =
            self.now.steady_velocity_mps.lerp(self.now.velocity_mps, share);
        if self.age_secs >= self.moment_secs * self.moments.len() as f64 {
            self.moments.push(self.now);
        }
        if self.moments.len() == MAX_MOMENTS {
            self.moments = self.moments.iter().copied().step_by(2).collect();
            self.moment_secs *= 2.0;
        }
    }
}
