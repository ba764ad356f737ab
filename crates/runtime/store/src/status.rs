//! What a folder's `run.json` says of its run.

use std::path::{Path, PathBuf};

use pedway_core::Site;
use serde::{Deserialize, Serialize};

use crate::{files, layout};

/// How far a live run has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RunState {
    /// It is under way, or was killed and has not been recovered.
    Running,
    /// It ended cleanly.
    Stopped,
    /// Its input failed, and its tables were completed.
    Failed,
    /// Its tables were completed from its journal.
    Recovered,
}

/// The keys of `run.json` that other commands act on.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RunStatus {
    /// The command that made the folder, such as `replay`.
    pub command: String,
    /// Only a live run has a state.
    pub state: Option<RunState>,
    /// The recording or the detections that were read.
    pub input: Option<PathBuf>,
    settings: serde_json::Value,
}

impl RunStatus {
    /// Reads the record in `folder`. One that is missing or damaged says nothing.
    pub fn of(folder: &Path) -> Self {
        let json = std::fs::read(folder.join(layout::RUN)).unwrap_or_default();
        serde_json::from_slice(&json).unwrap_or_default()
    }

    /// The site that was in force, which the site file beside the record may no longer show.
    pub(crate) fn site(&self) -> Option<Site> {
        Site::deserialize(&self.settings).ok().filter(|site| site.validate(layout::RUN).is_ok())
    }

    /// Whether `pedway run` made `folder`. A copy may lack the hidden journals.
    pub(crate) fn is_live(folder: &Path) -> bool {
        !journals(folder).is_empty() || Self::of(folder).command == "run"
    }
}

pub(crate) const JOURNAL_EXTENSION: &str = "journal";

/// The journals of the live run in `folder`, oldest first.
pub(crate) fn journals(folder: &Path) -> Vec<PathBuf> {
    files::list(&folder.join(layout::STATE), JOURNAL_EXTENSION)
}
