use serde::{Deserialize, Serialize};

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

/// The `[refine]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RefineSettings {
    /// The rules that `analyze` and `fit` apply.
    pub rules: Refinement,
}

impl RefineSettings {
    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }
}
