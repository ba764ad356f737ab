//! The flags that stand in for the keys of `[model]`.

use anyhow::Result;
use pedway_core::Site;
use pedway_core::site::{ModelSettings, ModelVariant, Policy};

use crate::commands::study::choice::one_of;
use crate::output::usage_error;

#[derive(clap::Args)]
pub(super) struct Parameters {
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

impl Parameters {
    /// `site` with these flags in every stream.
    pub(super) fn applied_to(&self, mut site: Site) -> Result<Site> {
        self.apply(&mut site.model);
        site.model.other_streams.iter_mut().for_each(|stream| self.apply(stream));
        site.validate("the flags").map_err(usage_error)?;
        self.warn_of_idle_flags(site.model.model_variant());
        Ok(site)
    }

    fn apply(&self, model: &mut ModelSettings) {
        let variant = self.variant.unwrap_or(model.model_variant());
        model.set_model_variant(variant);
        model.policy = self.policy.unwrap_or(model.policy);
        model.seed = self.seed.unwrap_or(model.seed);
        let herding = &mut model.herding;
        let [mu, sigma, beta] = match variant {
            ModelVariant::Herding => {
                [&mut herding.lambda_mu, &mut herding.lambda_sigma, &mut herding.lambda_beta]
            }
            _ => [&mut model.lambda_mu, &mut model.lambda_sigma, &mut model.lambda_beta],
        };
        for (setting, flag) in [
            (&mut model.v0, self.v0),
            (&mut model.kappa, self.kappa),
            (&mut model.sigma, self.sigma),
            (&mut model.lambda, self.lambda),
            (mu, self.lambda_mu),
            (sigma, self.lambda_sigma),
            (beta, self.lambda_beta),
            (&mut herding.tail_decay, self.tail_decay),
            (&mut herding.follow_share, self.follow_share),
            (&mut herding.pair_share, self.pair_share),
        ] {
            *setting = flag.unwrap_or(*setting);
        }
    }

    fn warn_of_idle_flags(&self, variant: ModelVariant) {
        let is_herding = variant == ModelVariant::Herding;
        let draws_lambda = is_herding || variant == ModelVariant::Full;
        for (flag, value, is_used) in [
            ("--sigma", self.sigma, variant != ModelVariant::Deterministic),
            ("--lambda", self.lambda, !draws_lambda),
            ("--lambda-mu", self.lambda_mu, draws_lambda),
            ("--lambda-sigma", self.lambda_sigma, draws_lambda),
            ("--lambda-beta", self.lambda_beta, draws_lambda),
            ("--tail-decay", self.tail_decay, is_herding),
            ("--follow-share", self.follow_share, is_herding),
            ("--pair-share", self.pair_share, is_herding),
        ] {
            if value.is_some() && !is_used {
                tracing::warn!("the {} variant does not use {flag}; see --variant", variant.name());
            }
        }
    }
}
