use serde::{Deserialize, Serialize};

use super::validation::{InvalidValue, require_within};

/// The `[live]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LiveSettings {
    /// How long a frame set waits for a camera that is late.
    pub patience_secs: f64,
    /// The span of traffic over which the split between routes is judged.
    pub split_window_secs: f64,
    /// People per square metre of the area, above which an alert is raised.
    pub max_density_per_m2: f64,
    /// The span over which the density is judged.
    pub density_window_secs: f64,
}

impl Default for LiveSettings {
    fn default() -> Self {
        Self {
            patience_secs: 0.3,
            split_window_secs: 120.0,
            max_density_per_m2: 2.0,
            density_window_secs: 10.0,
        }
    }
}

impl LiveSettings {
    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        require_within("live.patience_secs", self.patience_secs, 0.01..=2.0)?;
        require_within("live.split_window_secs", self.split_window_secs, 1.0..=3600.0)?;
        require_within("live.max_density_per_m2", self.max_density_per_m2, 0.01..=100.0)?;
        require_within("live.density_window_secs", self.density_window_secs, 1.0..=3600.0)
    }
}
