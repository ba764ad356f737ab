use serde::{Deserialize, Serialize};

use super::HerdingSettings;
use super::model_keys::ModelKeys;
use super::validation::{InvalidValue, require_within};
use crate::limits::MAX_PEOPLE;

/// The published variants of the route-choice model. [`ModelVariant`] has them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Variant {
    /// Everyone walks alike, and λ is fixed.
    Deterministic,
    /// Speeds differ between people, and λ is fixed.
    Velocity,
    /// Speeds differ between people, and λ between crowds.
    Full,
}

impl Variant {
    /// Every variant, from the simplest to the richest.
    pub const ALL: [Self; 3] = [Self::Deterministic, Self::Velocity, Self::Full];

    /// The name as a site file spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deterministic => "deterministic",
            Self::Velocity => "velocity",
            Self::Full => "full",
        }
    }
}

/// Which fluctuations the route-choice model includes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ModelVariant {
    /// Everyone walks alike, and λ is fixed.
    Deterministic,
    /// Speeds differ between people, and λ is fixed.
    Velocity,
    /// Speeds differ between people, and λ between crowds.
    Full,
    /// As `Full`, but λ varies less in larger crowds, some crowds keep together, and so do pairs.
    Herding,
}

impl ModelVariant {
    /// Every variant, from the simplest to the richest.
    pub const ALL: &[Self] = &[Self::Deterministic, Self::Velocity, Self::Full, Self::Herding];

    /// The name as a site file spells it.
    pub fn name(self) -> &'static str {
        if self == Self::Herding { "herding" } else { self.published().name() }
    }

    /// The published variant that this is, or that it extends.
    pub fn published(self) -> Variant {
        match self {
            Self::Deterministic => Variant::Deterministic,
            Self::Velocity => Variant::Velocity,
            Self::Full | Self::Herding => Variant::Full,
        }
    }
}

impl From<Variant> for ModelVariant {
    fn from(variant: Variant) -> Self {
        match variant {
            Variant::Deterministic => Self::Deterministic,
            Variant::Velocity => Self::Velocity,
            Variant::Full => Self::Full,
        }
    }
}

/// What a crowd minimises when it splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Policy {
    /// The sum of everyone's perceived travel time.
    Sum,
    /// The longest perceived travel time.
    MinMax,
}

impl Policy {
    /// Both policies: the paper's own, then the one that it rejects.
    pub const ALL: [Self; 2] = [Self::Sum, Self::MinMax];

    /// The name as a site file spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::MinMax => "minmax",
        }
    }
}

/// The `[model]` table, which describes one [stream](super::Stream) and holds those of any others.
/// Its defaults are the values published for Glow 2019.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "ModelKeys", into = "ModelKeys")]
#[non_exhaustive]
pub struct ModelSettings {
    /// The published variant, which is `Full` under herding; see [`Self::model_variant`].
    pub variant: Variant,
    pub(super) is_herding: bool,
    /// What the crowd minimises.
    pub policy: Policy,
    /// Walking speed on an empty path, in m/s.
    pub v0: f64,
    /// Speed lost for each person on the same path, in m/s.
    pub kappa: f64,
    /// Standard deviation of speed between people, in m/s.
    pub sigma: f64,
    /// How many times longer path B seems than path A, where that is fixed.
    pub lambda: f64,
    /// In the full variant λ is a normal plus an exponential. This is the normal's mean.
    pub lambda_mu: f64,
    /// The normal's standard deviation.
    pub lambda_sigma: f64,
    /// The exponential's scale.
    pub lambda_beta: f64,
    /// The largest crowd that the parameters were fitted on. Larger ones are extrapolated.
    pub fitted_up_to_n: usize,
    /// The seed of the model's random draws.
    pub seed: u32,
    /// The names of the routes that the stream chooses between. λ is measured against the first.
    /// If there are none, the zones decide the streams, and these parameters serve for all.
    pub routes: Vec<String>,
    /// For each of `routes`, a factor on how long it seems. If there are none, each is 1.
    pub lambda_scales: Vec<f64>,
    /// For each of `routes`, a factor on `kappa`. If there are none, each is 1.
    pub kappa_scales: Vec<f64>,
    /// The parameters of the herding variant.
    pub herding: HerdingSettings,
    /// The `[[model.stream]]` tables.
    pub other_streams: Vec<Self>,
}

impl Default for ModelSettings {
    fn default() -> Self {
        Self {
            variant: Variant::Full,
            is_herding: false,
            policy: Policy::Sum,
            v0: 1.012,
            kappa: 0.017,
            sigma: 0.15,
            lambda: 1.33,
            lambda_mu: 1.15,
            lambda_sigma: 0.20,
            lambda_beta: 0.33,
            fitted_up_to_n: 20,
            seed: 0,
            routes: Vec::new(),
            lambda_scales: Vec::new(),
            kappa_scales: Vec::new(),
            herding: HerdingSettings::default(),
            other_streams: Vec::new(),
        }
    }
}

impl ModelSettings {
    /// What to tell the user of a site for which [`ModelSettings::is_published`] holds.
    #[doc(hidden)]
    pub const PUBLISHED_NOTE: &str = "The model's parameters are those of Glow 2019 in \
        Eindhoven. They describe that fork and that crowd; `pedway fit` estimates them for another.";

    /// What to say, wherever the model shows, at a site that it has not been fitted to.
    pub const UNFITTED_NOTE: &str = "The model is not fitted to this site: its parameters are Glow \
        2019's. `pedway fit` estimates the site's own.";

    /// The variant that the site names.
    pub fn model_variant(&self) -> ModelVariant {
        match self.variant {
            Variant::Full if self.is_herding => ModelVariant::Herding,
            published => published.into(),
        }
    }

    /// Chooses the variant.
    pub fn set_model_variant(&mut self, variant: ModelVariant) {
        (self.variant, self.is_herding) = (variant.published(), variant == ModelVariant::Herding);
    }

    /// Whether the parameters of every stream are still those of Glow 2019.
    pub fn is_published(&self) -> bool {
        let glow = Self::default();
        self.tables().all(|it| {
            (it.parameters(), it.herding) == (glow.parameters(), glow.herding)
                && it.lambda_scales.iter().chain(&it.kappa_scales).all(|&scale| scale == 1.0)
        })
    }

    /// The text of `[model]` and of the tables within it.
    #[doc(hidden)]
    pub fn to_toml(&self) -> String {
        let tables = std::collections::BTreeMap::from([("model", self)]);
        toml::to_string(&tables).expect("a model holds only tables, numbers and text")
    }

    /// This table, and then those of the other streams.
    pub(super) fn tables(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.other_streams)
    }

    /// Each parameter of the published variants, beside its key.
    pub fn parameters(&self) -> [(&'static str, f64); 7] {
        [
            ("v0", self.v0),
            ("kappa", self.kappa),
            ("sigma", self.sigma),
            ("lambda", self.lambda),
            ("lambda_mu", self.lambda_mu),
            ("lambda_sigma", self.lambda_sigma),
            ("lambda_beta", self.lambda_beta),
        ]
    }

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        require_within("model.v0", self.v0, 0.1..=10.0)?;
        require_within("model.kappa", self.kappa, 0.0..=1.0)?;
        require_within("model.sigma", self.sigma, 0.0..=5.0)?;
        require_within("model.lambda", self.lambda, 0.01..=100.0)?;
        require_within("model.lambda_mu", self.lambda_mu, -100.0..=100.0)?;
        require_within("model.lambda_sigma", self.lambda_sigma, 0.0..=100.0)?;
        require_within("model.lambda_beta", self.lambda_beta, 0.0..=100.0)?;
        self.herding.check()?;
        require_within("model.fitted_up_to_n", self.fitted_up_to_n, 1..=MAX_PEOPLE)
    }
}
