use std::path::PathBuf;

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
    /// A file of sums cannot be read.
    #[error("{}: is damaged; remove its folder, and measure that recording again", .0.display())]
    DamagedTally(PathBuf),
    /// A later release wrote a file of sums.
    #[error("{}: is of format {version}, which this pedway does not read; upgrade it", path.display())]
    #[allow(missing_docs)]
    NewerTally { path: PathBuf, version: u32 },
    /// Two folders that were to be merged were measured differently.
    #[error(
        "{} and {} were measured with different sites or times; measure them alike",
        .0[0].display(), .0[1].display()
    )]
    Unlike([PathBuf; 2]),
    /// Two inputs that were measured apart show the same stretch of time.
    #[error(
        "{} and {} overlap in time, so their totals cannot be added; leave one out, and give each \
         site a campaign of its own",
        .0[0].display(), .0[1].display()
    )]
    Overlapping([PathBuf; 2]),
    /// A file of trajectories is in two of the folders that were to be merged.
    #[error("{}: is given twice; name it once", .0.display())]
    MergedTwice(PathBuf),
    /// No folder was given to merge.
    #[error("there is nothing to merge; give at least one dataset")]
    NothingToMerge,
}

impl From<std::io::Error> for MeasureError {
    fn from(error: std::io::Error) -> Self {
        Self::Store(error.into())
    }
}
