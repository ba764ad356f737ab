//! A user's site file: saying which one was found, and changing it as they wrote it.

use std::path::Path;

use anyhow::{Context, Result};
use pedway_calibrate::amend_site_file;
use pedway_core::Site;

/// A site that was only found beside the input may belong to something else.
pub(crate) fn announce(file: &Path) {
    tracing::info!("no --site, so {} is used", file.display());
}

/// Reads a site file, and warns of what is doubtful in it.
pub(crate) fn load(file: &Path) -> Result<Site> {
    Ok(Site::load(file).inspect(warn_of_doubts)?)
}

/// Warns of what the site allows, but is probably a mistake.
pub(crate) fn warn_of_doubts(site: &Site) {
    site.doubts().iter().for_each(|doubt| tracing::warn!("site {:?}: {doubt}", site.name));
}

/// The text of `file`, which describes `before`, changed to describe `after` and to lie at `out`.
pub(crate) fn amended(file: &Path, before: Site, after: &Site, out: &Path) -> Result<String> {
    amend_site_file(file, before, after, out)
        .with_context(|| format!("{}: has changed meanwhile; run this again", file.display()))
}
