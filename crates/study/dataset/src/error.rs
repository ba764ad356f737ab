use std::error::Error;
use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::Path;

use pedway_core::limits::MAX_PEOPLE;
use pedway_store::StoreError;
use pedway_table::TableError;

/// Why a dataset cannot be read or written: the file, the place, the cause and the remedy.
#[derive(Debug)]
pub struct DatasetError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: DatasetErrorKind,
    message: String,
    /// It is never changed, so a panic cannot leave it broken.
    source: AssertUnwindSafe<Option<Box<dyn Error + Send + Sync>>>,
}

/// The kinds of [`DatasetError`] that call for different remedies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DatasetErrorKind {
    /// The system refused a read or a write. The source is an [`io::Error`].
    Io,
    /// A folder holds no run, or may not be written to. The source is a [`StoreError`].
    Folder,
    /// A text file is not a usable table. The source is a [`TableError`].
    Table,
    /// The file is of a kind that is not read, or its name shows none that is written.
    UnknownFormat,
    /// The unit of length is not stated, or is not the one that was given.
    Unit,
    /// The frame rate is not stated, or is not the one that was given.
    FrameRate,
    /// The content cannot be trajectories.
    Invalid,
    /// It cannot be told which columns hold the id, the time and the position.
    Columns,
}

impl DatasetError {
    /// An error about the content of a whole file.
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::of_kind(DatasetErrorKind::Invalid, path, cause)
    }

    /// What sort of error this is.
    pub fn kind(&self) -> DatasetErrorKind {
        self.0.kind
    }

    pub(crate) fn of_kind(kind: DatasetErrorKind, path: &Path, cause: impl Display) -> Self {
        Self::new(kind, format!("{}: {cause}", path.display()), None)
    }

    pub(crate) fn at_row(path: &Path, row: u64, cause: impl Display) -> Self {
        let message = format!("{}, row {row}: {cause}", path.display());
        Self::new(DatasetErrorKind::Invalid, message, None)
    }

    pub(crate) fn unreadable(path: &Path, source: io::Error) -> Self {
        let message = format!("{}: cannot be read: {source}; check the path", path.display());
        Self::new(DatasetErrorKind::Io, message, Some(source.into()))
    }

    pub(crate) fn unwritable(path: &Path, source: io::Error) -> Self {
        let path = path.display();
        let message = format!("{path}: cannot be written: {source}; check the folder and disk");
        Self::new(DatasetErrorKind::Io, message, Some(source.into()))
    }

    fn new(
        kind: DatasetErrorKind,
        message: String,
        source: Option<Box<dyn Error + Send + Sync>>,
    ) -> Self {
        Self(Box::new(Details { kind, message, source: AssertUnwindSafe(source) }))
    }
}

impl Display for DatasetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl Error for DatasetError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

impl From<TableError> for DatasetError {
    fn from(error: TableError) -> Self {
        Self::new(DatasetErrorKind::Table, error.to_string(), Some(error.into()))
    }
}

impl From<StoreError> for DatasetError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(io) => Self::new(DatasetErrorKind::Io, io.to_string(), Some(io.into())),
            other => Self::new(DatasetErrorKind::Folder, other.to_string(), Some(other.into())),
        }
    }
}

/// The cause and the remedy for a `frame` with more rows than any site holds people.
#[doc(hidden)]
pub fn too_many_rows(frame: impl Display) -> String {
    format!("{frame} has over {MAX_PEOPLE} rows, which is the limit; check the frames and times")
}
