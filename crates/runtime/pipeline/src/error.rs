use std::io;
use std::path::{Path, PathBuf};

use pedway_capture::{CaptureError, DecodeError};
use pedway_core::MissingIntrinsics;
use pedway_dataset::DatasetError;
use pedway_detect::WeightsError;
use pedway_stitch::StitchError;
use pedway_store::StoreError;
use pedway_table::TableError;

use crate::downstream::DownstreamError;

/// Why a run stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PipelineError {
    /// A recording cannot be read or written.
    #[error(transparent)]
    Capture(#[from] CaptureError),
    /// A frame is not the depth image that the site describes.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// The site's cameras cannot be stitched.
    #[error(transparent)]
    Stitch(#[from] StitchError),
    /// A camera's lens is unknown.
    #[error(transparent)]
    MissingIntrinsics(#[from] MissingIntrinsics),
    /// The stages after detection failed.
    #[error(transparent)]
    Downstream(#[from] DownstreamError),
    /// A file of detections is malformed.
    #[error(transparent)]
    Dataset(#[from] DatasetError),
    /// A picture cannot be written.
    #[error(transparent)]
    Picture(io::Error),
    /// A file of labels is malformed.
    #[error(transparent)]
    Table(#[from] TableError),
    /// A weights file is unusable.
    #[error("{}: {cause}", path.display())]
    Weights {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        #[source]
        cause: WeightsError,
    },
    /// A file cannot be read or written.
    #[error("{}: cannot {action} it: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// `read` or `write`.
        action: &'static str,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
    /// An input is well formed, but holds nothing to work on.
    #[error("{}: {cause}", path.display())]
    Empty {
        /// The input.
        path: PathBuf,
        /// What it lacks, and the remedy.
        cause: &'static str,
    },
    /// A result may not be written where it was to go.
    #[error(transparent)]
    Store(StoreError),
    /// A site file is in the way of a converted recording.
    #[error("{} would be lost; move it away, and pass it with --site", .0.display())]
    SiteInTheWay(PathBuf),
    /// Two recordings of a batch cannot be told apart.
    #[error(
        "two of the recordings have the same name, and would share a folder; give each once, or \
         rename one"
    )]
    SameName,
    /// A [`Stream`](crate::Stream) was used again after an error.
    #[error("the stream stopped at an earlier error; begin a new one")]
    StreamFailed,
}

impl From<StoreError> for PipelineError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(error) => match pedway_store::files::path_and_cause(error) {
                Ok((path, cause)) => Self::File { path, action: "write", cause },
                Err(error) => Self::Store(error.into()),
            },
            refusal => Self::Store(refusal),
        }
    }
}

pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> PipelineError {
    move |cause| PipelineError::File { path: path.to_owned(), action: "read", cause }
}

pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> PipelineError {
    move |cause| PipelineError::File { path: path.to_owned(), action: "write", cause }
}
