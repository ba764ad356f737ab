//! What has been learnt at one site.

use serde::{Deserialize, Serialize};

use crate::blend::Blend;
use crate::neighbours::PastWalks;

/// What has been learnt from earlier walkers at one site. The site alone bounds its size.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Experience {
    /// The logit's.
    pub(crate) weights: Vec<f32>,
    /// For each weight, its decaying sum of squared gradients, as in AdaGrad.
    #[serde(rename = "energies")]
    pub(crate) squared_gradients: Vec<f32>,
    pub(crate) has_seen_no_route: bool,
    #[serde(default, skip_serializing_if = "PastWalks::is_empty")]
    pub(crate) past_walks: PastWalks,
    #[serde(default, skip_serializing_if = "Blend::is_new")]
    pub(crate) blend: Blend,
}

impl Experience {
    /// Whether no walk has taught it anything.
    pub fn is_empty(&self) -> bool {
        self.past_walks.is_empty() && self.squared_gradients.iter().all(|&sum| sum == 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_experience_keeps_its_keys() {
        let stored = r#"{"weights":[0.5],"energies":[2.0],"has_seen_no_route":true}"#;
        let experience: Experience = serde_json::from_str(stored).expect("it was once written");
        assert_eq!(serde_json::to_string(&experience).expect("it is plain data"), stored);
    }
}
