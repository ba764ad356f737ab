//! The choices that an analysis leaves to its caller.

use std::path::Path;

use pedway_core::Site;
use pedway_core::site::{RefineLimits, Refinement};
use pedway_dataset::{Columns, Input, ReadOptions};
use serde::Serialize;

use crate::TimeRange;

/// How to read and refine a dataset. The default follows the site, whose own default is the paper.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The unit and frame rate for files that lack their own.
    pub read: ReadOptions,
    /// The columns of files that name them otherwise.
    pub columns: Columns,
    /// If there are any such ranges, only frames in one of them count. Ranges are read in the site's
    /// time zone.
    pub include: Vec<TimeRange>,
    /// Frames in these ranges do not count.
    pub exclude: Vec<TimeRange>,
    /// Who and what is dropped along with someone who walks against the flow, under the paper's
    /// rules.
    pub counterflow: CounterflowRule,
    /// Whether routes come from the site's zones even where the file names them.
    pub relabel: bool,
    /// The rules to apply, in place of the site's. If they differ from the site's, so do their
    /// limits.
    pub refine: Option<Refinement>,
    /// Whether rows outside the site's area are left out before anything is judged.
    pub cut_to_area: bool,
}

impl Options {
    pub(crate) fn input<'a>(&'a self, path: &'a Path) -> Input<'a> {
        Input::new(path, self.read).with_columns(&self.columns)
    }

    pub(crate) fn rules(&self, site: &Site) -> Refinement {
        self.refine.unwrap_or(site.refine.rules)
    }

    /// A site's limits were chosen for its own rules, and would spoil the other set.
    pub(crate) fn limits(&self, site: &Site) -> RefineLimits {
        match self.rules(site) {
            rules if rules == site.refine.rules => site.refine.limits(),
            other => other.default_limits(),
        }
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
