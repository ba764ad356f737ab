use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::validation::{InvalidValue, require_within};

/// The `[detect]` table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DetectSettings {
    /// The least score of a head that `detect` reports or that starts a track.
    pub threshold: f64,
    /// The least score of a weak detection, which can only continue a confirmed track.
    pub weak_threshold: f64,
    /// Nothing lower than this is taken for a head.
    pub min_height_m: f64,
    /// Readings above this, such as lamps and beams, are left out of the height map.
    pub max_height_m: f64,
    /// A file from `pedway train`, in place of the embedded weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<PathBuf>,
}

impl Default for DetectSettings {
    fn default() -> Self {
        Self {
            threshold: 0.7,
            weak_threshold: 0.1,
            min_height_m: 0.8,
            max_height_m: 2.7,
            weights: None,
        }
    }
}

impl DetectSettings {
    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        require_within("detect.threshold", self.threshold, 0.001..=1.0)?;
        require_within("detect.weak_threshold", self.weak_threshold, 0.001..=self.threshold)?;
        require_within("detect.min_height_m", self.min_height_m, 0.6..=2.0)?;
        require_within("detect.max_height_m", self.max_height_m, self.min_height_m..=4.0)
    }
}
