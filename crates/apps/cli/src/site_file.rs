//! A user's site file: saying which one was found, and changing it as they wrote it.

use std::path::Path;

use anyhow::{Context, Result};
use pedway_calibrate::amend_site_text;
use pedway_core::{Site, text};

/// A site that was only found beside the input may belong to something else.
pub(crate) fn announce(file: &Path) {
    tracing::info!("no --site, so {} is used", file.display());
}

/// The text of `file`, which describes `before`, changed to describe `after` and to lie at `out`.
pub(crate) fn amended(file: &Path, mut before: Site, after: &Site, out: &Path) -> Result<String> {
    let folder = |file: &Path| std::path::absolute(file).ok().map(|file| file.with_file_name(""));
    if folder(file) != folder(out) {
        // A relative path to the weights would no longer lead to them, so have it rewritten.
        before.detect.weights = None;
    }
    let text = std::fs::read(file).ok().and_then(|bytes| text::decode(&bytes).ok());
    text.and_then(|text| amend_site_text(&text, &before, after))
        .with_context(|| format!("{}: has changed meanwhile; run this again", file.display()))
}
