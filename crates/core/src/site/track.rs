use serde::{Deserialize, Serialize};

use super::Fault;

/// The `[track]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TrackSettings {}

impl TrackSettings {
    pub(super) fn check(&self) -> Result<(), Fault> {
        Ok(())
    }
}
