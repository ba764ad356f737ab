//! A run's folder as one dataset.

use std::path::{Path, PathBuf};

use pedway_core::Site;

use crate::files::{cannot, folder_of};
use crate::{RunStatus, StoreError, layout};

/// The output folder of `replay`, `track` or `run`, with every period of it.
#[derive(Clone, Debug)]
pub struct RunFolder {
    path: PathBuf,
    periods: Vec<Period>,
}

/// A stretch of a run that has its own tables and one site. A live run begins one every hour.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    folder: PathBuf,
}

impl RunFolder {
    /// Lists the periods in `path`. It fails if none of them has trajectories.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let folder = Self { path: path.to_owned(), periods: list_periods(path)? };
        if folder.files(layout::TRAJECTORIES).is_empty() {
            return Err(StoreError::NoDataset(folder.path));
        }
        Ok(folder)
    }

    /// The periods, oldest first. Ids and frame numbers are unique across them.
    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// The files of the table called `name`, oldest first.
    pub fn files(&self, name: &str) -> Vec<PathBuf> {
        self.periods.iter().filter_map(|period| period.file(name)).collect()
    }

    /// Call this after reading. It fails if a live run has moved its tables since [`Self::open`].
    pub fn check_unchanged(&self) -> Result<(), StoreError> {
        match list_periods(&self.path)?.iter().all(|period| self.periods.contains(period)) {
            true => Ok(()),
            false => Err(StoreError::Rotated(self.path.clone())),
        }
    }
}

fn list_periods(run: &Path) -> std::io::Result<Vec<Period>> {
    let (hours, mut folders) = (run.join(layout::HOURS), Vec::<PathBuf>::new());
    if hours.is_dir() {
        let listed = hours.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
        folders = listed.map_err(cannot("list", &hours))?;
        folders.retain(|folder| folder.is_dir());
        folders.sort();
    }
    folders.push(run.to_owned());
    Ok(folders.into_iter().map(|folder| Period { folder }).collect())
}

impl Period {
    /// The period whose trajectories `file` holds, if it is named so. It may have been converted.
    pub fn of_file(file: &Path) -> Option<Self> {
        let is_of_a_run = file.file_stem() == Path::new(layout::TRAJECTORIES).file_stem();
        is_of_a_run.then(|| Self { folder: folder_of(file).to_owned() })
    }

    /// The folder that holds its tables.
    pub fn path(&self) -> &Path {
        &self.folder
    }

    /// The file called `name` of this period, if it has one.
    pub fn file(&self, name: &str) -> Option<PathBuf> {
        Some(self.folder.join(name)).filter(|file| file.is_file())
    }

    /// The site under which the rows were made, if that is recorded.
    pub fn site(&self) -> Result<Option<Site>, StoreError> {
        match RunStatus::of(&self.folder).site() {
            Some(site) => Ok(Some(site)),
            None => Ok(site_beside(&self.folder).as_deref().map(Site::load).transpose()?),
        }
    }
}

/// The `site.toml` in a run's folder, beside a file, or at the top of the run that the file is one
/// hour of.
pub fn site_beside(input: &Path) -> Option<PathBuf> {
    let folder = if input.is_dir() { input } else { input.parent()? };
    let run = folder.parent().filter(|above| above.ends_with(layout::HOURS)).and_then(Path::parent);
    [folder].into_iter().chain(run).map(|it| it.join(layout::SITE)).find(|file| file.is_file())
}

/// Whether the site file in `folder` says the same as `site`.
#[doc(hidden)]
pub fn holds_site(folder: &Path, site: &Site) -> bool {
    Site::load(&folder.join(layout::SITE)).is_ok_and(|there| there == *site)
}
