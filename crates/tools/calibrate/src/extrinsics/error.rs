//! The ways in which a calibration fails.

use std::path::PathBuf;

use pedway_capture::{CaptureError, DecodeError};
use pedway_core::MissingIntrinsics;

/// Why a recording cannot be calibrated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrateError {
    /// The recording cannot be read.
    #[error(transparent)]
    Capture(#[from] CaptureError),
    /// A frame is not depth of the stated size.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// A camera's lens is unknown.
    #[error(transparent)]
    MissingIntrinsics(#[from] MissingIntrinsics),
    /// Not one camera shows a floor.
    #[error("{path}: no camera can be placed: camera {camera} {cause}")]
    NoFloor {
        /// The recording.
        path: PathBuf,
        /// The id of the first camera.
        camera: String,
        /// What is wrong with it, and the remedy.
        cause: String,
    },
    /// OpenCV refused a call.
    #[error("OpenCV failed: {0}")]
    OpenCv(String),
}

impl From<opencv::Error> for CalibrateError {
    fn from(error: opencv::Error) -> Self {
        Self::OpenCv(error.message)
    }
}
