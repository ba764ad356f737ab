//! `pedway measure`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::TimeRange;
use pedway_jobs::{Measure, Times};

use crate::flags::DatasetFlags;
use crate::output::print;
use crate::progress;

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
        let job = Measure {
            inputs: self.paths,
            out: self.out,
            site: self.site.into(),
            times: Times { include: self.include, exclude: self.exclude },
            reading: self.dataset.reading()?,
            force: self.force,
        };
        let summary = job.run(&mut progress::of_job())?;
        print(summary)?;
        print(format!("Report: {}", job.out.join("report.html").display()))
    }
}
