use pedway_core::SiteError;
use pedway_dataset::DatasetError;
use pedway_table::TableError;

/// Why an analysis or a fit cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnalysisError {
    /// A trajectory file cannot be used.
    #[error(transparent)]
    Dataset(#[from] DatasetError),
    /// `occupancy.csv` or a table of means cannot be used.
    #[error(transparent)]
    Table(#[from] TableError),
    /// The site beside a run's trajectories cannot be used.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// The data are readable, but too few or too unlike the model for a fit.
    #[error("cannot fit the model: {0}")]
    NoFit(String),
}
