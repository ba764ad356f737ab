//! The choices that an analysis leaves to its caller.

use pedway_core::Timestamp;
use pedway_dataset::ReadOptions;
use serde::Serialize;

use crate::TimeRange;

/// How to read and refine a dataset. The default follows the paper.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The unit and frame rate for files that lack their own.
    pub read: ReadOptions,
    /// If there are any such ranges, only frames in one of them count.
    pub include: Vec<TimeRange>,
    /// Frames in these ranges do not count.
    pub exclude: Vec<TimeRange>,
    /// Who and what is dropped along with someone who walks against the flow.
    pub counterflow: CounterflowRule,
    /// Whether routes come from the site's zones even where the file names them.
    pub relabel: bool,
}

impl Options {
    pub(crate) fn selects(&self, time: Timestamp) -> bool {
        let is_in = |ranges: &[TimeRange]| ranges.iter().any(|range| range.contains(time));
        (self.include.is_empty() || is_in(&self.include)) && !is_in(&self.exclude)
    }
}

/// Who and what is dropped along with someone who walks against the flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CounterflowRule {
    /// As in the paper, drops everyone who shared a frame with them, and everyone who later shared
    /// a frame with one of those.
    #[default]
    Paper,
    /// As in the authors' notebook, drops only the frames that hold them.
    Frames,
}
