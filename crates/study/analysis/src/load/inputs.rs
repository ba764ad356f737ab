//! Which files an input stands for.

use std::path::{Path, PathBuf};

use pedway_dataset::DatasetError;
use pedway_store::{Period, RunFolder, layout};

/// The files of one input, which share their ids: a file alone, or the finished hours of a run's
/// folder and then its newest.
pub(super) fn files_of(input: &Path) -> Result<Vec<PathBuf>, DatasetError> {
    match input.is_dir() {
        true => Ok(RunFolder::open(input)?.files(layout::TRAJECTORIES)),
        false => Ok(vec![input.to_owned()]),
    }
}

/// The periods of a run that `files` hold the trajectories of.
pub(super) fn periods_of(files: &[PathBuf]) -> impl Iterator<Item = Period> {
    files.iter().filter_map(|file| Period::of_file(file))
}

/// The `site.toml` in a run's folder, beside a trajectory file, or at the top of the run that the
/// file is one hour of.
#[doc(hidden)]
pub fn site_beside(input: &Path) -> Option<PathBuf> {
    pedway_store::site_beside(input)
}
