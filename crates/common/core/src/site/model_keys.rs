//! `[model]` as a file spells it, where `variant` has one more name than `Variant` has.

use serde::{Deserialize, Serialize};

use super::{HerdingSettings, ModelSettings, ModelVariant, Policy};

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
pub(super) struct ModelKeys {
    variant: ModelVariant,
    policy: Policy,
    v0: f64,
    kappa: f64,
    sigma: f64,
    lambda: f64,
    lambda_mu: f64,
    lambda_sigma: f64,
    lambda_beta: f64,
    fitted_up_to_n: usize,
    seed: u32,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    routes: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lambda_scales: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    kappa_scales: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    herding: Option<HerdingSettings>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stream: Vec<ModelSettings>,
}

impl Default for ModelKeys {
    fn default() -> Self {
        ModelSettings::default().into()
    }
}

impl From<ModelSettings> for ModelKeys {
    fn from(model: ModelSettings) -> Self {
        let variant = model.model_variant();
        let matters = variant == ModelVariant::Herding || model.herding != Default::default();
        Self {
            variant,
            policy: model.policy,
            v0: model.v0,
            kappa: model.kappa,
            sigma: model.sigma,
            lambda: model.lambda,
            lambda_mu: model.lambda_mu,
            lambda_sigma: model.lambda_sigma,
            lambda_beta: model.lambda_beta,
            fitted_up_to_n: model.fitted_up_to_n,
            seed: model.seed,
            routes: model.routes,
            lambda_scales: model.lambda_scales,
            kappa_scales: model.kappa_scales,
            herding: matters.then_some(model.herding),
            stream: model.other_streams,
        }
    }
}

impl From<ModelKeys> for ModelSettings {
    fn from(keys: ModelKeys) -> Self {
        Self {
            variant: keys.variant.published(),
            is_herding: keys.variant == ModelVariant::Herding,
            policy: keys.policy,
            v0: keys.v0,
            kappa: keys.kappa,
            sigma: keys.sigma,
            lambda: keys.lambda,
            lambda_mu: keys.lambda_mu,
            lambda_sigma: keys.lambda_sigma,
            lambda_beta: keys.lambda_beta,
            fitted_up_to_n: keys.fitted_up_to_n,
            seed: keys.seed,
            routes: keys.routes,
            lambda_scales: keys.lambda_scales,
            kappa_scales: keys.kappa_scales,
            herding: keys.herding.unwrap_or_default(),
            other_streams: keys.stream,
        }
    }
}
