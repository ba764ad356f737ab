//! `pedway measure`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::{TimeRange, selects};
use pedway_measure::{Options, TimeFilter, measure};
use pedway_store::site_beside;

use crate::flags::{DatasetFlags, warn_if_unfinished};
use crate::output::print;
use crate::{progress, site_file};

/// Count people, trips and crossings, and measure density and speed, as one HTML report
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Trajectory files or folders of runs
    #[arg(required = true, value_name = "DATASET")]
    paths: Vec<PathBuf>,
    /// The folder for report.html, summary.json, the tables, and an SVG and a CSV of each figure
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The site [default: site.toml beside the first input that has one, or else an area fitted to
    /// the data]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// Use only these times, in the site's time zone: 2019-11-14, "2019-11-09 18:30..2019-11-12", or
    /// daily 18:00..24:00
    #[arg(long, value_name = "RANGE")]
    include: Vec<TimeRange>,
    /// Leave these times out. Both flags may be repeated
    #[arg(long, value_name = "RANGE")]
    exclude: Vec<TimeRange>,
    #[command(flatten)]
    dataset: DatasetFlags,
    /// Replace an earlier report, or the tables of a replay that have the same names
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let beside = || self.paths.iter().find_map(|path| site_beside(path));
        let file = self.site.clone().or_else(|| beside().inspect(|it| site_file::announce(it)));
        let site = file.as_deref().map(site_file::load).transpose()?;

        let mut options = Options::default();
        (options.read, options.columns) = (self.dataset.options(), self.dataset.columns());
        options.force = self.force;
        options.times = time_filter(self.include, self.exclude);
        self.paths.iter().for_each(|path| warn_if_unfinished(path));
        let bar = progress::bar("Reading rows", None);
        let summary = measure(&self.paths, site.as_ref(), &self.out, &options, |rows| {
            bar.set_position(rows)
        })?;
        drop(bar);

        summary.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        summary.notes.iter().for_each(|note| tracing::info!("{note}"));
        print(summary)?;
        print(format!("Report: {}", self.out.join("report.html").display()))
    }
}

fn time_filter(include: Vec<TimeRange>, exclude: Vec<TimeRange>) -> Option<TimeFilter> {
    let included = include.iter().map(|range| format!("--include {range}"));
    let flags: Vec<_> =
        included.chain(exclude.iter().map(|it| format!("--exclude {it}"))).collect();
    (!flags.is_empty()).then(|| {
        TimeFilter::new(flags.join(" "), move |time, local| {
            selects(&include, &exclude, time, local)
        })
    })
}
