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
}

impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Openni2 => "OpenNI2",
            Self::Orbbec => "Orbbec SDK v2",
        })
    }
}

impl Driver {
    /// What the dynamic linker is asked for when no path is given.
    pub(crate) fn file_names(self) -> [&'static str; 2] {
        match self {
            Self::Openni2 => ["libOpenNI2.so", "libOpenNI2.so.0"],
            Self::Orbbec => ["libOrbbecSDK.so.2", "libOrbbecSDK.so"],
        }
    }
}
