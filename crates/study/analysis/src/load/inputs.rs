//! Which files an input stands for.

use std::path::{Path, PathBuf};

use pedway_dataset::DatasetError;

const TRAJECTORIES: &str = "trajectories.csv";
const HOURS: &str = "hours";

/// The files of one input, which share their ids: a file alone, or the finished hours of a run's
/// folder and then its newest.
pub(super) fn files_of(input: &Path) -> Result<Vec<PathBuf>, DatasetError> {
    if !input.is_dir() {
        return Ok(vec![input.to_owned()]);
    }
    let (hours, mut folders) = (input.join(HOURS), Vec::new());
    if hours.is_dir() {
        let listed = hours.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        folders = listed.map_err(|cause| DatasetError::in_file(&hours, cause))?;
        folders.sort();
    }
    folders.push(input.to_owned());
    let files = folders.iter().map(|folder| folder.join(TRAJECTORIES));
    Some(files.filter(|file| file.exists()).collect::<Vec<_>>())
        .filter(|files| !files.is_empty())
        .ok_or_else(|| {
            let cause = format!("holds no {TRAJECTORIES}; give a run's folder, or name the files");
            DatasetError::in_file(input, cause)
        })
}

/// The `site.toml` in a run's folder, beside a trajectory file, or at the top of the run that the
/// file is one hour of.
pub fn site_beside(input: &Path) -> Option<PathBuf> {
    let folder = if input.is_dir() { input } else { input.parent()? };
    let run = folder.parent().filter(|above| above.ends_with(HOURS)).and_then(Path::parent);
    [folder].into_iter().chain(run).map(|folder| folder.join("site.toml")).find(|f| f.is_file())
}

/// The `occupancy.csv` that was written with this file, which may since have been converted.
pub(super) fn occupancy_beside(file: &Path) -> Option<PathBuf> {
    let is_of_a_run = file.file_stem() == Path::new(TRAJECTORIES).file_stem();
    Some(file.with_file_name("occupancy.csv")).filter(|path| is_of_a_run && path.is_file())
}
