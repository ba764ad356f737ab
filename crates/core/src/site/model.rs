use serde::{Deserialize, Serialize};

use super::Fault;

/// The `[model]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelSettings {}

impl ModelSettings {
    pub(super) fn check(&self) -> Result<(), Fault> {
        Ok(())
    }
}
