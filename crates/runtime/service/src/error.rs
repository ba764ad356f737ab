use std::io;
use std::path::PathBuf;

use pedway_pipeline::downstream::DownstreamError;
use pedway_store::StoreError;

pub(crate) type Result<T, E = ServiceError> = std::result::Result<T, E>;

/// Why the service did not start, or stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServiceError {
    /// A recording cannot be read or written.
    #[error(transparent)]
    Capture(#[from] pedway_capture::CaptureError),
    /// No camera library can be used.
    #[error(transparent)]
    Device(#[from] pedway_device::DeviceError),
    /// The link cannot be opened.
    #[cfg(feature = "zenoh")]
    #[error(transparent)]
    Link(#[from] pedway_link::LinkError),
    /// The HTTP server cannot start.
    #[error(transparent)]
    Server(#[from] pedway_server::ServerError),
    /// The history cannot be opened.
    #[error(transparent)]
    History(#[from] pedway_history::HistoryError),
    /// Events cannot be queued for a receiver.
    #[error(transparent)]
    Notify(#[from] pedway_notify::NotifyError),
    /// A stage failed.
    #[error(transparent)]
    Pipeline(#[from] pedway_pipeline::PipelineError),
    /// A live camera's lens is unknown.
    #[error(transparent)]
    MissingIntrinsics(#[from] pedway_core::MissingIntrinsics),
    /// There is nothing to read.
    #[error("the site has no [[camera]]; add one for each, or write a site with `pedway init`")]
    NoCameras,
    /// A run of a set length got no frame to begin with.
    #[error("no camera gave a frame; `pedway doctor` with the same --site says why")]
    NoFrames,
    /// The output folder cannot be used as it is.
    #[error("{}: {cause}", path.display())]
    Folder {
        /// The folder, or the file in it that is at fault.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
    /// A file cannot be read or written. The error names it.
    #[error("{0}{remedy}", remedy = remedy(.0))]
    Io(#[source] io::Error),
    /// A journal was written by a later release.
    #[error("{}: is of format {version}, which this pedway cannot read; upgrade pedway", path.display())]
    NewerJournal {
        /// The journal.
        path: PathBuf,
        /// The version of its format.
        version: u32,
    },
    /// The folder is locked, holds other results, or holds no live run.
    #[error(transparent)]
    Store(StoreError),
}

fn remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            "; make room, then start again or run `pedway recover` to complete the dataset"
        }
        _ => "",
    }
}

impl From<io::Error> for ServiceError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<StoreError> for ServiceError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(error) => Self::Io(error),
            refusal => Self::Store(refusal),
        }
    }
}

impl From<DownstreamError> for ServiceError {
    fn from(error: DownstreamError) -> Self {
        match error {
            DownstreamError::Io(error) => Self::Io(error),
            other => Self::Pipeline(other.into()),
        }
    }
}

impl ServiceError {
    pub(crate) fn folder(path: impl Into<PathBuf>, cause: impl ToString) -> Self {
        Self::Folder { path: path.into(), cause: cause.to_string() }
    }
}
