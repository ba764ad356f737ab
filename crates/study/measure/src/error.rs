use pedway_core::SiteError;
use pedway_dataset::DatasetError;
use pedway_store::StoreError;
use pedway_table::TableError;

/// Why a measurement cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MeasureError {
    /// A trajectory file cannot be used.
    #[error(transparent)]
    Dataset(#[from] DatasetError),
    /// A run's `occupancy.csv` cannot be used.
    #[error(transparent)]
    Table(#[from] TableError),
    /// The site is not a possible one.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// A run's folder cannot be read, or the results cannot be written.
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl From<std::io::Error> for MeasureError {
    fn from(error: std::io::Error) -> Self {
        Self::Store(error.into())
    }
}
