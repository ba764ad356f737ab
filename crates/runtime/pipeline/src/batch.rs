//! Several recordings that are replayed into a folder each, and resumed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use pedway_core::Site;
use pedway_store::{RunStatus, claim, holds_site};

use crate::PipelineError;
use crate::error::reading;

/// Whether `out_dir` holds the finished results of this very `input` at this `site`.
pub fn is_done(site: &Site, input: &Path, out_dir: &Path) -> bool {
    holds_site(out_dir, site)
        && RunStatus::of(out_dir).input.is_some_and(|made_from| claim::is_same(&made_from, input))
}

/// Each recording's name, with as many of its folders as it takes to tell them apart.
#[doc(hidden)]
pub fn folder_names(recordings: &[PathBuf]) -> Result<Vec<String>, PipelineError> {
    let parts = |path: &PathBuf| -> Result<Vec<String>, PipelineError> {
        let path = std::path::absolute(path).map_err(reading(path))?;
        let path = if path.is_dir() { path } else { path.with_extension("") };
        Ok(path.iter().skip(1).map(|part| part.to_string_lossy().into_owned()).collect())
    };
    let paths = recordings.iter().map(parts).collect::<Result<Vec<_>, _>>()?;
    let names_of_depth = |depth: usize| -> Vec<String> {
        paths.iter().map(|parts| parts[parts.len().saturating_sub(depth)..].join("-")).collect()
    };
    (1..=paths.iter().map(Vec::len).max().unwrap_or(0))
        .map(names_of_depth)
        .find(|names| names.iter().collect::<BTreeSet<_>>().len() == names.len())
        .ok_or(PipelineError::SameName)
}
