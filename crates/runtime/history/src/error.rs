use std::io;

use pedway_store::StoreError;

pub(crate) type Result<T, E = HistoryError> = std::result::Result<T, E>;

/// Why the history cannot be kept or asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HistoryError {
    /// A range or a step cannot be used. The text gives the remedy.
    #[error("{0}")]
    Range(String),
    /// The folder holds no run, or a period's site cannot be read.
    #[error(transparent)]
    Folder(#[from] StoreError),
    /// A table cannot be read. The error names it.
    #[error("{0}")]
    Io(#[from] io::Error),
    /// SQLite failed.
    #[error("history.sqlite: {0}; if that lasts, delete it, and it is made again from the tables")]
    Database(#[source] Box<dyn std::error::Error + Send + Sync>),
}

impl From<rusqlite::Error> for HistoryError {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error.into())
    }
}
