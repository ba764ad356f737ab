//! The vendor libraries that pedway can load.

use std::fmt;

/// A vendor's library.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[non_exhaustive]
pub enum Driver {
    /// OpenNI2: Persee and the first Astras, which need Orbbec's own build of it.
    Openni2,
    /// Orbbec SDK v2: Gemini, Femto and Astra 2.
    Orbbec,
    /// The depth topics of running ROS 2 drivers: RealSense, OAK, ZED and others.
    Ros2,
}

impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Openni2 => "OpenNI2",
            Self::Orbbec => "Orbbec SDK v2",
            Self::Ros2 => "ROS 2",
        })
    }
}
