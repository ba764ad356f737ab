//! The parameters that only the herding variant has.

use serde::{Deserialize, Serialize};

use super::validation::{InvalidValue, require_within};

/// The `[model.herding]` table. Its defaults were fitted to the splits measured at Glow 2019.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HerdingSettings {
    /// λ is a normal plus an exponential. This is the normal's mean.
    pub lambda_mu: f64,
    /// The normal's standard deviation.
    pub lambda_sigma: f64,
    /// The exponential's scale in a crowd of [`Self::REFERENCE_N`].
    pub lambda_beta: f64,
    /// The scale shrinks by the factor `exp(-tail_decay)` with each further person.
    pub tail_decay: f64,
    /// The share of crowds that all take the route that seems shortest, however full it is.
    pub follow_share: f64,
    /// The chance that an odd number on another route would part a pair, who then stay together.
    pub pair_share: f64,
}

impl Default for HerdingSettings {
    fn default() -> Self {
        Self {
            lambda_mu: 0.963,
            lambda_sigma: 0.106,
            lambda_beta: 1.147,
            tail_decay: 0.126,
            follow_share: 0.054,
            pair_share: 0.104,
        }
    }
}

impl HerdingSettings {
    /// The crowd size at which the exponential's scale is `lambda_beta`.
    pub const REFERENCE_N: usize = 10;

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        require_within("model.herding.lambda_mu", self.lambda_mu, -100.0..=100.0)?;
        require_within("model.herding.lambda_sigma", self.lambda_sigma, 0.0..=100.0)?;
        require_within("model.herding.lambda_beta", self.lambda_beta, 0.0..=100.0)?;
        require_within("model.herding.tail_decay", self.tail_decay, 0.0..=1.0)?;
        require_within("model.herding.follow_share", self.follow_share, 0.0..=1.0)?;
        require_within("model.herding.pair_share", self.pair_share, 0.0..=1.0)
    }
}
