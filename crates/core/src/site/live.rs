use serde::{Deserialize, Serialize};

use super::Fault;

/// The `[live]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LiveSettings {}

impl LiveSettings {
    pub(super) fn check(&self) -> Result<(), Fault> {
        Ok(())
    }
}
