use std::fmt::Display;
use std::path::Path;

use pedway_table::TableError;

/// Why a dataset cannot be read or written: the file, the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct DatasetError(Box<str>);

impl DatasetError {
    /// An error about the whole of a file.
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self(format!("{}: {cause}", path.display()).into())
    }

    pub(crate) fn at_row(path: &Path, row: u64, cause: impl Display) -> Self {
        Self(format!("{}, row {row}: {cause}", path.display()).into())
    }
}

impl From<TableError> for DatasetError {
    fn from(error: TableError) -> Self {
        Self(error.to_string().into())
    }
}
