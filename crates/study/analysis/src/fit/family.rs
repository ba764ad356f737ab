//! What a fit needs of anything that predicts splits.

use super::speeds::Speeds;

/// For each route, the chance of each count from 0 to the crowd's size.
pub(super) type Chances = Vec<Vec<f64>>;

/// Gives the chances for crowds of any size that was seen.
pub(super) type Predictor<'a> = Box<dyn Fn(usize) -> Chances + 'a>;

/// How closely a prediction is worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Search,
    Scoring,
}

/// One number that a family depends on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameter {
    pub(super) start: f64,
    /// A change that shows plainly in a prediction, but is small enough for a derivative.
    pub(super) step: f64,
    pub(super) range: [f64; 2],
    pub(super) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is fitted to the splits.
    Free,
    /// It keeps its first value.
    Fixed,
    /// It follows from the speeds; see [`Family::measure`].
    Measured,
}

impl Parameter {
    pub(super) fn free(start: f64, step: f64, range: [f64; 2]) -> Self {
        Self { start: start.clamp(range[0], range[1]), step, range, role: Role::Free }
    }

    /// The parameter as it is if `is_free`, and otherwise fixed at zero.
    pub(super) fn or_zero(self, is_free: bool) -> Self {
        if is_free { self } else { Self { start: 0.0, role: Role::Fixed, ..self } }
    }

    pub(super) fn clamped(self, value: f64) -> f64 {
        value.clamp(self.range[0], self.range[1])
    }
}

/// Predictions that depend on some parameters.
pub(super) trait Family: Sync {
    fn parameters(&self) -> &[Parameter];

    fn predictor(&self, values: &[f64], precision: Precision) -> Predictor<'_>;

    /// Sets the [measured](Role::Measured) values to what a part of the data gives.
    fn measure(&self, _values: &mut [f64], _part: &Speeds) {}

    /// The variance that its own random draws add to an estimate, over that which the data give it.
    fn added_variance(&self) -> f64 {
        0.0
    }
}
