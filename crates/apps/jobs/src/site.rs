//! Which site a job works with, and changing a site file as its owner wrote it.

use std::path::{Path, PathBuf};

use pedway_calibrate::amend_site_file;
use pedway_core::{Site, SiteError};
use pedway_store::site_beside;

use crate::JobError;

/// What the user has said of the site.
#[derive(Clone, Debug, Default)]
pub enum SiteChoice {
    /// Nothing, so the job looks for one with its input.
    #[default]
    Unstated,
    /// It is in this file.
    File(PathBuf),
    /// It is this one.
    Given(Box<Site>),
}

impl From<Option<PathBuf>> for SiteChoice {
    fn from(file: Option<PathBuf>) -> Self {
        file.map_or(Self::Unstated, Self::File)
    }
}

impl SiteChoice {
    /// The site, if one is stated.
    pub fn load(&self) -> Result<Option<Site>, SiteError> {
        match self {
            Self::Unstated => Ok(None),
            Self::File(file) => Site::load(file).map(Some),
            Self::Given(site) => Ok(Some(Site::clone(site))),
        }
    }

    /// This choice, or else the site file beside the first of `inputs` that has one.
    pub fn or_beside(&self, inputs: &[impl AsRef<Path>]) -> Self {
        let Self::Unstated = self else { return self.clone() };
        let found = inputs.iter().find_map(|input| site_beside(input.as_ref()));
        // A site that was only found there may belong to something else.
        found.inspect(|file| tracing::info!("no --site, so {} is used", file.display())).into()
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        if let Self::File(file) = self { Some(file) } else { None }
    }
}

/// Warns of what the site allows, but is probably a mistake.
pub fn warn_of_doubts(site: &Site) {
    site.doubts().iter().for_each(|doubt| tracing::warn!("site {:?}: {doubt}", site.name));
}

/// The text of `file`, which describes `before`, changed to describe `after` and to lie at `out`.
pub fn amended(file: &Path, before: Site, after: &Site, out: &Path) -> Result<String, JobError> {
    amend_site_file(file, before, after, out).ok_or_else(|| JobError::SiteChanged(file.to_owned()))
}
