use std::fmt;

use serde::{Deserialize, Serialize};

/// How a camera times its exposures against others on a sync cable. The names are the vendor's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SyncMode {
    /// It ignores the cable.
    FreeRun,
    /// It ignores the cable, and keeps its own sensors in step.
    Standalone,
    /// It sends the trigger.
    Primary,
    /// It takes a frame for each trigger at the video rate, and none without.
    Secondary,
    /// It follows the trigger, and runs freely without one.
    SecondarySynced,
    /// It takes frames when a program asks, which pedway never does.
    SoftwareTriggering,
    /// It takes frames for each trigger, at any rate.
    HardwareTriggering,
}

impl SyncMode {
    /// Whether the mode means anything only to a camera with a sync port.
    pub fn needs_cable(self) -> bool {
        !matches!(self, Self::FreeRun | Self::Standalone)
    }

    /// Whether a camera in this mode can be open and yet send nothing.
    pub fn waits_for_trigger(self) -> bool {
        self.needs_cable() && self != Self::Primary
    }
}

/// The name in a site file.
impl fmt::Display for SyncMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
