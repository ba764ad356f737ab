//! Values that stand in for the keys of `[model]`.

use pedway_core::Site;
use pedway_core::site::{ModelSettings, ModelVariant, Policy};

use crate::JobError;
use crate::error::usage;

/// What is to differ from the site's model.
pub struct Parameters {
    /// What fluctuates.
    pub variant: Option<ModelVariant>,
    /// What the crowd makes least.
    pub policy: Option<Policy>,
    /// The seed of the random draws.
    pub seed: Option<u32>,
    /// Numbers by their keys, such as `kappa`.
    pub numbers: Vec<(String, f64)>,
}

impl Parameters {
    /// `site` with these values in every stream.
    pub(super) fn applied_to(&self, mut site: Site) -> Result<Site, JobError> {
        self.apply(&mut site.model)?;
        site.model.other_streams.iter_mut().try_for_each(|stream| self.apply(stream))?;
        site.validate("the flags").map_err(usage)?;
        let variant = site.model.model_variant();
        for (key, _) in self.numbers.iter().filter(|(key, _)| !uses(variant, key)) {
            let (variant, flag) = (variant.name(), key.replace('_', "-"));
            tracing::warn!("the {variant} variant does not use --{flag}; see --variant");
        }
        Ok(site)
    }

    fn apply(&self, model: &mut ModelSettings) -> Result<(), JobError> {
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
        let settings = [
            ("v0", &mut model.v0),
            ("kappa", &mut model.kappa),
            ("sigma", &mut model.sigma),
            ("lambda", &mut model.lambda),
            ("lambda_mu", mu),
            ("lambda_sigma", sigma),
            ("lambda_beta", beta),
            ("tail_decay", &mut herding.tail_decay),
            ("follow_share", &mut herding.follow_share),
            ("pair_share", &mut herding.pair_share),
        ];
        let known = settings.each_ref().map(|(key, _)| *key);
        for (key, value) in &self.numbers {
            let place = known.iter().position(|it| it == key).ok_or_else(|| {
                usage(format!("the model has no parameter {key:?}; give one of {known:?}"))
            })?;
            *settings[place].1 = *value;
        }
        Ok(())
    }
}

fn uses(variant: ModelVariant, key: &str) -> bool {
    let is_herding = variant == ModelVariant::Herding;
    let draws_lambda = is_herding || variant == ModelVariant::Full;
    match key {
        "sigma" => variant != ModelVariant::Deterministic,
        "lambda" => !draws_lambda,
        "lambda_mu" | "lambda_sigma" | "lambda_beta" => draws_lambda,
        "tail_decay" | "follow_share" | "pair_share" => is_herding,
        _ => true,
    }
}
