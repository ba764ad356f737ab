//! Several recordings that are replayed into a folder each, and resumed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use pedway_core::Site;
use pedway_store::{RunStatus, claim, holds_site};

use crate::PipelineError;
use crate::error::reading;

/// Whether `out_dir` holds the finished results of this very `input` at this `site`.
pub fn is_done(site: &Site, input: &Path, out_dir: &Path) -> bool {
    holds_site(out_dir, site) && is_made_from(out_dir, input)
}

fn is_made_from(out_dir: &Path, input: &Path) -> bool {
    RunStatus::of(out_dir).input.is_some_and(|made_from| claim::is_same(&made_from, input))
}

/// Each recording's name, with as many of its folders as it takes to tell them apart.
#[doc(hidden)]
pub fn folder_names(recordings: &[PathBuf]) -> Result<Vec<String>, PipelineError> {
    let choices = recordings.iter().map(|it| names_of(it)).collect::<Result<Vec<_>, _>>()?;
    let at_depth = |depth: usize| -> Vec<String> {
        choices.iter().map(|it| it.get(depth).or(it.last()).cloned().unwrap_or_default()).collect()
    };
    (0..choices.iter().map(Vec::len).max().unwrap_or(0))
        .map(at_depth)
        .find(|names| names.iter().collect::<BTreeSet<_>>().len() == names.len())
        .ok_or(PipelineError::SameName)
}

/// A folder in `out` for each recording, named as by [`folder_names`]. One that has results there
/// under a shorter or a longer name keeps those, so that adding to the list repeats no work.
#[doc(hidden)]
pub fn result_folders(recordings: &[PathBuf], out: &Path) -> Result<Vec<PathBuf>, PipelineError> {
    let names = folder_names(recordings)?;
    let taken: BTreeSet<_> = names.iter().collect();
    let folder_of = |(recording, name): (&PathBuf, &String)| {
        let others = names_of(recording)?.into_iter().filter(|other| !taken.contains(other));
        let mut folders = [name.clone()].into_iter().chain(others).map(|it| out.join(it));
        Ok(folders.find(|it| is_made_from(it, recording)).unwrap_or_else(|| out.join(name)))
    };
    recordings.iter().zip(&names).map(folder_of).collect()
}

/// The recording's own name, and then that with ever more of its folders in front.
fn names_of(recording: &Path) -> Result<Vec<String>, PipelineError> {
    let path = std::path::absolute(recording).map_err(reading(recording))?;
    let path = if path.is_dir() { path } else { path.with_extension("") };
    let parts: Vec<_> = path.iter().skip(1).map(|part| part.to_string_lossy()).collect();
    Ok((0..parts.len()).rev().map(|first| parts[first..].join("-")).collect())
}
