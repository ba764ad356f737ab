//! The flags that stand in for the keys of `[model]`.

use pedway_core::site::{ModelVariant, Policy};
use pedway_jobs::model::Parameters;

use crate::commands::study::choice::one_of;

#[derive(clap::Args)]
pub(super) struct ParameterFlags {
    /// What fluctuates: nothing, people's speeds, or speeds and λ. Herding adds crowds and pairs
    /// that keep together [default: full]
    #[arg(long, value_parser = one_of(ModelVariant::ALL, ModelVariant::name))]
    variant: Option<ModelVariant>,
    /// What the crowd makes least: the sum of travel times, or the longest [default: sum]
    #[arg(long, value_parser = one_of(&Policy::ALL, Policy::name))]
    policy: Option<Policy>,
    /// Walking speed on an empty path, in m/s
    #[arg(long)]
    v0: Option<f64>,
    /// Speed lost for each person on the same path, in m/s
    #[arg(long)]
    kappa: Option<f64>,
    /// Standard deviation of speed between people, in m/s
    #[arg(long)]
    sigma: Option<f64>,
    /// How many times longer path B seems, in the deterministic and velocity variants
    #[arg(long)]
    lambda: Option<f64>,
    /// Mean of the normal part of λ, in the full and herding variants
    #[arg(long, value_name = "MU")]
    lambda_mu: Option<f64>,
    /// Standard deviation of the normal part of λ
    #[arg(long, value_name = "SIGMA")]
    lambda_sigma: Option<f64>,
    /// Scale of the exponential part of λ
    #[arg(long, value_name = "BETA")]
    lambda_beta: Option<f64>,
    /// How fast that scale shrinks with each further person, in the herding variant
    #[arg(long, value_name = "RATE")]
    tail_decay: Option<f64>,
    /// Share of crowds that all take one route, in the herding variant
    #[arg(long, value_name = "SHARE")]
    follow_share: Option<f64>,
    /// Chance that an odd split would part a pair, in the herding variant
    #[arg(long, value_name = "SHARE")]
    pair_share: Option<f64>,
    /// Of the random draws
    #[arg(long)]
    seed: Option<u32>,
}

impl From<ParameterFlags> for Parameters {
    fn from(flags: ParameterFlags) -> Self {
        let numbers = [
            ("v0", flags.v0),
            ("kappa", flags.kappa),
            ("sigma", flags.sigma),
            ("lambda", flags.lambda),
            ("lambda_mu", flags.lambda_mu),
            ("lambda_sigma", flags.lambda_sigma),
            ("lambda_beta", flags.lambda_beta),
            ("tail_decay", flags.tail_decay),
            ("follow_share", flags.follow_share),
            ("pair_share", flags.pair_share),
        ];
        let given = numbers.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?)));
        let ParameterFlags { variant, policy, seed, .. } = flags;
        Self { variant, policy, seed, numbers: given.collect() }
    }
}
