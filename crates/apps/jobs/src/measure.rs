//! Counts, trips, density and speed.

use std::path::{Path, PathBuf};

use pedway_analysis::{TimeRange, selects};
use pedway_core::Site;
use pedway_measure::{Options, Summary, TimeFilter};

use crate::error::usage;
use crate::reading::warn_if_unfinished;
use crate::{JobError, OnProgress, Progress, Reading, SiteChoice, warn_of_doubts};

/// The times that count.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Times {
    /// Only these do, unless there is none.
    pub include: Vec<TimeRange>,
    /// These do not.
    pub exclude: Vec<TimeRange>,
}

impl Times {
    fn filter(self) -> Option<TimeFilter> {
        let included = self.include.iter().map(|range| format!("--include {range}"));
        let excluded = self.exclude.iter().map(|range| format!("--exclude {range}"));
        let flags: Vec<_> = included.chain(excluded).collect();
        (!flags.is_empty()).then(|| {
            TimeFilter::new(flags.join(" "), move |time, local| {
                selects(&self.include, &self.exclude, time, local)
            })
        })
    }
}

/// Counts people, trips and crossings, and measures density and speed.
pub struct Measure {
    /// Trajectory files or folders of runs.
    pub inputs: Vec<PathBuf>,
    /// The folder for the report and its tables.
    pub out: PathBuf,
    /// Where there is none, an area is fitted to the data.
    pub site: SiteChoice,
    /// The times that count.
    pub times: Times,
    /// How the inputs are read.
    pub reading: Reading,
    /// Whether earlier results may be replaced.
    pub force: bool,
}

impl Measure {
    /// Writes the report.
    pub fn run(&self, on_progress: OnProgress) -> Result<Summary, JobError> {
        let site = self.site.or_beside(&self.inputs).load()?.inspect(warn_of_doubts);
        self.inputs.iter().for_each(|input| warn_if_unfinished(input));
        let (options, on_rows) = (self.options(), |rows| on_progress(Progress::rows(rows)));
        let summary =
            pedway_measure::measure(&self.inputs, site.as_ref(), &self.out, &options, on_rows)?;
        Ok(logged(summary))
    }

    /// Writes the report of one input, with the sums that [`Self::merge`] reads.
    pub fn run_for_merging(&self, on_progress: OnProgress) -> Result<Summary, JobError> {
        let (input, site) = self.part()?;
        warn_if_unfinished(input);
        let (options, on_rows) = (self.options(), |rows| on_progress(Progress::rows(rows)));
        Ok(pedway_measure::measure_for_merging(input, &site, &self.out, &options, on_rows)?)
    }

    /// Whether [`Self::run_for_merging`] would give what is there.
    pub fn is_done(&self) -> Result<bool, JobError> {
        let (input, site) = self.part()?;
        Ok(pedway_measure::is_measured(input, &site, &self.out, &self.options()))
    }

    /// Writes one report from the `folders` that [`Self::run_for_merging`] filled.
    pub fn merge(
        folders: &[PathBuf],
        out: &Path,
        force: bool,
        on_progress: OnProgress,
    ) -> Result<Summary, JobError> {
        let (doing, unit, total) = ("merging", Some("datasets"), Some(folders.len() as u64));
        let summary = pedway_measure::merge(folders, out, force, |done| {
            on_progress(Progress { doing, unit, done, total });
        })?;
        Ok(logged(summary))
    }

    /// Maps can be added only if all parts have one area, so none is fitted.
    fn part(&self) -> Result<(&Path, Site), JobError> {
        match (&self.inputs[..], self.site.load()?) {
            ([input], Some(site)) => Ok((input, site)),
            _ => Err(usage("a part of a campaign is one dataset at a stated site")),
        }
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.read, options.columns) = (self.reading.options, self.reading.columns.clone());
        (options.times, options.force) = (self.times.clone().filter(), self.force);
        options
    }
}

fn logged(summary: Summary) -> Summary {
    summary.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    summary.notes.iter().for_each(|note| tracing::info!("{note}"));
    summary
}
