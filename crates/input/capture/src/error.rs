use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use pedway_core::SiteError;
use pedway_table::TableError;

use crate::DecodeError;

pub(crate) type Result<T, E = CaptureError> = std::result::Result<T, E>;

/// Why a recording cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CaptureError {
    /// The system refused a read or a write.
    #[error("{path}: cannot {action}: {cause}")]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What was tried.
        action: &'static str,
        /// What the system said.
        cause: io::Error,
    },
    /// The content is not a recording, or does not fit the site.
    #[error("{path}: {cause}")]
    Invalid {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
    /// The recording's own site is faulty.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// A `timestamps.csv` is faulty.
    #[error(transparent)]
    Timestamps(#[from] TableError),
    /// A frame that had to be decoded could not be.
    #[error(transparent)]
    Frame(#[from] DecodeError),
}

pub(crate) fn invalid(path: &Path, cause: impl Display) -> CaptureError {
    CaptureError::Invalid { path: path.to_owned(), cause: cause.to_string() }
}

pub(crate) fn unreadable(path: &Path) -> impl Fn(io::Error) -> CaptureError {
    |cause| CaptureError::Io { path: path.to_owned(), action: "read the recording", cause }
}

pub(crate) fn unwritable(path: &Path) -> impl Fn(io::Error) -> CaptureError {
    |cause| CaptureError::Io { path: path.to_owned(), action: "write the recording", cause }
}
