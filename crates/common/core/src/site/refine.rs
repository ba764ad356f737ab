use serde::{Deserialize, Serialize};

use super::validation::{InvalidValue, require, require_within};

/// The set of rules by which an analysis leaves trajectories out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Refinement {
    /// The rules of Gabbana et al. 2022, for a slow one-way crowd.
    #[default]
    Paper,
    /// Drops only what cannot be a walker.
    Mild,
}

impl Refinement {
    /// Every set of rules.
    #[doc(hidden)]
    pub const ALL: [Self; 2] = [Self::Paper, Self::Mild];

    /// The name in a site file and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Mild => "mild",
        }
    }

    /// The limits that hold where the site sets none.
    pub fn default_limits(self) -> RefineLimits {
        let paper = RefineLimits {
            min_speed_m_per_s: 0.05,
            max_speed_m_per_s: 2.9,
            min_mean_speed_m_per_s: 0.15,
            max_mean_speed_m_per_s: 1.5,
            max_still_secs: f64::INFINITY,
            // This is longer than the mean crossing at Glow.
            decorrelation_secs: 4.0,
        };
        match self {
            Self::Paper => paper,
            Self::Mild => RefineLimits {
                min_speed_m_per_s: 0.0,
                max_speed_m_per_s: f64::INFINITY,
                min_mean_speed_m_per_s: 0.0,
                // Someone who runs for a train stays below this, and most cyclists do not.
                max_mean_speed_m_per_s: 3.5,
                max_still_secs: 60.0,
                ..paper
            },
        }
    }
}

/// The `[refine]` table. A limit that is `None` is that of [`Refinement::default_limits`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RefineSettings {
    /// The rules that `analyze` and `fit` apply.
    pub rules: Refinement,
    /// Sets [`RefineLimits::min_speed_m_per_s`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_speed_m_per_s: Option<f64>,
    /// Sets [`RefineLimits::max_speed_m_per_s`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_speed_m_per_s: Option<f64>,
    /// Sets [`RefineLimits::min_mean_speed_m_per_s`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_mean_speed_m_per_s: Option<f64>,
    /// Sets [`RefineLimits::max_mean_speed_m_per_s`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_mean_speed_m_per_s: Option<f64>,
    /// Sets [`RefineLimits::max_still_secs`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_still_secs: Option<f64>,
    /// Sets [`RefineLimits::decorrelation_secs`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decorrelation_secs: Option<f64>,
}

/// The limits in force. An infinite one drops nobody.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RefineLimits {
    /// A trajectory with any speed below this is dropped.
    pub min_speed_m_per_s: f64,
    /// A trajectory with any speed above this is dropped.
    pub max_speed_m_per_s: f64,
    /// A trajectory whose mean speed is below this is dropped.
    pub min_mean_speed_m_per_s: f64,
    /// A trajectory whose mean speed is above this is dropped.
    pub max_mean_speed_m_per_s: f64,
    /// A trajectory that lasts longer than this, and is on one spot throughout, is dropped.
    pub max_still_secs: f64,
    /// Frames are taken to hold other people when they are this far apart.
    pub decorrelation_secs: f64,
}

impl RefineSettings {
    /// The limits that are set, and the rules' own for the rest.
    pub fn limits(&self) -> RefineLimits {
        let usual = self.rules.default_limits();
        RefineLimits {
            min_speed_m_per_s: self.min_speed_m_per_s.unwrap_or(usual.min_speed_m_per_s),
            max_speed_m_per_s: self.max_speed_m_per_s.unwrap_or(usual.max_speed_m_per_s),
            min_mean_speed_m_per_s: self
                .min_mean_speed_m_per_s
                .unwrap_or(usual.min_mean_speed_m_per_s),
            max_mean_speed_m_per_s: self
                .max_mean_speed_m_per_s
                .unwrap_or(usual.max_mean_speed_m_per_s),
            max_still_secs: self.max_still_secs.unwrap_or(usual.max_still_secs),
            decorrelation_secs: self.decorrelation_secs.unwrap_or(usual.decorrelation_secs),
        }
    }

    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        const MIN_SPEED: &str = "refine.min_speed_m_per_s";
        const MAX_SPEED: &str = "refine.max_speed_m_per_s";
        const MIN_MEAN: &str = "refine.min_mean_speed_m_per_s";
        const MAX_MEAN: &str = "refine.max_mean_speed_m_per_s";
        for (key, value, range) in [
            (MIN_SPEED, self.min_speed_m_per_s, 0.0..=100.0),
            (MAX_SPEED, self.max_speed_m_per_s, 0.0..=100.0),
            (MIN_MEAN, self.min_mean_speed_m_per_s, 0.0..=100.0),
            (MAX_MEAN, self.max_mean_speed_m_per_s, 0.0..=100.0),
            ("refine.max_still_secs", self.max_still_secs, 1.0..=86_400.0),
            ("refine.decorrelation_secs", self.decorrelation_secs, 0.1..=3600.0),
        ] {
            value.map_or(Ok(()), |value| require_within(key, value, range))?;
        }
        let limits = self.limits();
        let least = [
            (MIN_SPEED, limits.min_speed_m_per_s, self.min_speed_m_per_s.is_some()),
            (MIN_MEAN, limits.min_mean_speed_m_per_s, self.min_mean_speed_m_per_s.is_some()),
        ];
        let greatest =
            [(MAX_SPEED, limits.max_speed_m_per_s), (MAX_MEAN, limits.max_mean_speed_m_per_s)];
        for (low_key, low, is_low_set) in least {
            for (high_key, high) in greatest {
                // The error points at a key that is in the file.
                require(low < high, if is_low_set { low_key } else { high_key }, || {
                    format!(
                        "would drop everyone; make {low_key} ({low}) less than {high_key} ({high})"
                    )
                })?;
            }
        }
        Ok(())
    }
}
