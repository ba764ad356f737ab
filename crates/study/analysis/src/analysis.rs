//! One pass from files to tallies.

use std::path::PathBuf;

use pedway_core::{Site, Timestamp};
use pedway_dataset::ReadOptions;

use crate::floor::Floor;
use crate::load::Dataset;
use crate::refine::Refined;
use crate::tally::Tally;
use crate::timeline::Timeline;
use crate::{AnalysisError, CounterflowRule, Summary, TimeRange};

/// How to read and refine a dataset. The default follows the paper.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// For files that lack their unit or frame rate.
    pub read: ReadOptions,
    /// If there are any, only frames in one of these count.
    pub include: Vec<TimeRange>,
    /// Frames in these do not count.
    pub exclude: Vec<TimeRange>,
    /// What goes with someone who walks against the flow.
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

/// All that the report and the fit need to know of a dataset.
pub struct Analysis {
    pub(crate) site: Site,
    pub(crate) summary: Summary,
    pub(crate) tally: Tally,
    pub(crate) floor: Option<Floor>,
    pub(crate) timelines: Vec<Timeline>,
}

impl Analysis {
    /// Reads `inputs`, each a trajectory file or a run's folder, as one dataset. `progress` is told
    /// the number of rows read so far. Memory peaks at about 25 bytes a row.
    pub fn of(
        inputs: &[PathBuf],
        site: &Site,
        options: &Options,
        progress: impl FnMut(u64),
    ) -> Result<Self, AnalysisError> {
        let dataset = Dataset::load(inputs, site, options.read, progress)?;
        let refined = Refined::of(&dataset, site, options);
        let (tally, timelines, floor) = std::thread::scope(|scope| {
            let floor = scope.spawn(|| Floor::of(&refined));
            (
                Tally::of(&refined),
                Timeline::of(&refined),
                floor.join().expect("summing does not panic"),
            )
        });
        let summary = Summary::of(inputs, site, options, &refined, &tally, floor.as_ref());
        Ok(Self { site: site.clone(), summary, tally, floor, timelines })
    }

    /// The main results.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
