//! `pedway analyze`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_jobs::Analyze;

use super::inputs::Inputs;
use crate::output::print;
use crate::progress;

/// Reproduce the paper's analysis for a dataset, as one HTML report with each figure beside it
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder for report.html, summary.json, and an SVG and a CSV of each figure
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Up to four crowd sizes whose distributions are shown [default: the paper's]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    at_n: Vec<usize>,
    /// Replace an earlier report
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let Self { inputs, out, at_n, force } = self;
        let job = Analyze { selection: inputs.selection()?, out, at_n, force };
        let analyzed = job.run(&mut progress::of_job())?;
        print(analyzed)?;
        print(format!("Report: {}", job.out.join("report.html").display()))
    }
}
