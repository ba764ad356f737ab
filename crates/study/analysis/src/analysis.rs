//! One pass from files to tallies.

use std::path::PathBuf;

use pedway_core::Site;

use crate::fit::StreamTally;
use crate::floor::FloorGrid;
use crate::load::Dataset;
use crate::refine::Refined;
use crate::tally::Tally;
use crate::timeline::Timeline;
use crate::warnings::warnings_for_fit;
use crate::{AnalysisError, Options, Summary};

/// All that the report and the fit need to know of a dataset.
pub struct Analysis {
    pub(crate) site: Site,
    pub(crate) summary: Summary,
    pub(crate) fit_warnings: Vec<String>,
    pub(crate) tally: Tally,
    pub(crate) streams: Vec<StreamTally>,
    pub(crate) floor: Option<FloorGrid>,
    pub(crate) timelines: Vec<Timeline>,
}

impl Analysis {
    /// Reads `inputs`, each a trajectory file or a run's folder, as one dataset. `progress` is told
    /// the number of rows read so far. Memory peaks at about 25 bytes a row. It fails if a file, or
    /// the `occupancy.csv` or `site.toml` of its run, cannot be read; if a file is given twice; and
    /// if a frame holds an id twice or too many people.
    pub fn of(
        inputs: &[PathBuf],
        site: &Site,
        options: &Options,
        progress: impl FnMut(u64),
    ) -> Result<Self, AnalysisError> {
        let dataset = Dataset::load(inputs, site, options, progress)?;
        let refined = Refined::of(&dataset, site, options);
        let (tally, timelines, (floor, streams)) = std::thread::scope(|scope| {
            let floor = scope.spawn(|| (FloorGrid::of(&refined), StreamTally::all(site, &refined)));
            (
                Tally::of(&refined),
                Timeline::of(&refined),
                floor.join().expect("summing does not panic"),
            )
        });
        let summary = Summary::of(inputs, site, options, &refined, &tally, floor.as_ref());
        let fit_warnings = warnings_for_fit(site, &refined);
        Ok(Self { site: site.clone(), summary, fit_warnings, tally, streams, floor, timelines })
    }

    /// The main results.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
