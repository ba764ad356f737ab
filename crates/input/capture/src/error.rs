//! Why a recording cannot be read or written.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use pedway_core::{MissingIntrinsics, SiteError};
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
        /// The action that failed, such as "read the recording".
        action: &'static str,
        /// The system's error.
        #[source]
        cause: io::Error,
    },
    /// The path holds something other than a recording.
    #[error("{path}: {cause}")]
    #[non_exhaustive]
    NotARecording {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
    /// The recording is encrypted, or is compressed or encoded in a way that is not published.
    #[error("{path}: {cause}")]
    #[non_exhaustive]
    Unsupported {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
    /// A later release of pedway wrote the recording.
    #[error(
        "{path}: recording format {version:?}, but this pedway reads {supported}; upgrade pedway"
    )]
    #[non_exhaustive]
    NewerFormat {
        /// The file or folder.
        path: PathBuf,
        /// The format version that the file states.
        version: String,
        /// The format version that this release reads.
        supported: &'static str,
    },
    /// Damage keeps the whole file from being read. Lesser damage only gives a warning.
    #[error("{path}: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// The file or folder.
        path: PathBuf,
        /// What is damaged.
        cause: String,
    },
    /// No camera has a whole frame.
    #[error("{path}: holds no whole depth frame")]
    #[non_exhaustive]
    NoFrames {
        /// The file or folder.
        path: PathBuf,
    },
    /// The recording has no site of its own, and none was given.
    #[error(
        "{path}: has no site that says where the cameras hang; pass one with --site, or write one \
         with `pedway init`"
    )]
    #[non_exhaustive]
    NoSite {
        /// The file or folder.
        path: PathBuf,
    },
    /// Neither the site nor the recording gives a camera's intrinsics.
    #[error("{path}: {cause}")]
    #[non_exhaustive]
    NoIntrinsics {
        /// The file or folder.
        path: PathBuf,
        /// The camera's id in the site.
        camera: String,
        /// The error of the site, which gives the remedy.
        #[source]
        cause: MissingIntrinsics,
    },
    /// A file in pedway's own format lacks a camera of the site.
    #[error("{path}: has no camera {camera:?}, only {recorded:?}; check the site's ids")]
    #[non_exhaustive]
    MissingCamera {
        /// The file or folder.
        path: PathBuf,
        /// The camera's id in the site.
        camera: String,
        /// The ids of the cameras that the file holds.
        recorded: Vec<String>,
    },
    /// The file or folder that should hold a camera's frames is not there.
    #[error(
        "{path}: the {} of camera {camera:?} is missing; add it, or mend the site",
        if *.is_file { "file" } else { "folder" }
    )]
    #[non_exhaustive]
    MissingCameraPath {
        /// Where it was looked for.
        path: PathBuf,
        /// The camera's id in the site.
        camera: String,
        /// Whether a file was expected, rather than a folder of images.
        is_file: bool,
    },
    /// A bag has no images on a camera's topic.
    #[error(
        "{path}: has no images on {topic} for camera {camera:?}; its depth topics are \
         {depth_topics:?}, so give the camera one of those as its `topic` in the site"
    )]
    #[non_exhaustive]
    MissingTopic {
        /// The file or folder.
        path: PathBuf,
        /// The camera's id in the site.
        camera: String,
        /// The topic that was looked for.
        topic: String,
        /// The depth topics that the bag holds.
        depth_topics: Vec<String>,
    },
    /// The content contradicts itself or the site, in a way that has no variant of its own.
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

pub(crate) fn not_a_recording(path: &Path, cause: &str) -> CaptureError {
    CaptureError::NotARecording { path: path.to_owned(), cause: cause.to_owned() }
}

pub(crate) fn unsupported(path: &Path, cause: impl Display) -> CaptureError {
    CaptureError::Unsupported { path: path.to_owned(), cause: cause.to_string() }
}

pub(crate) fn unreadable(path: &Path) -> impl Fn(io::Error) -> CaptureError {
    |cause| CaptureError::Io { path: path.to_owned(), action: "read the recording", cause }
}

pub(crate) fn unwritable(path: &Path) -> impl Fn(io::Error) -> CaptureError {
    |cause| CaptureError::Io { path: path.to_owned(), action: "write the recording", cause }
}
