//! `pedway fit`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_jobs::FitModel;

use super::inputs::Inputs;
use crate::output::print;
use crate::progress;

/// Fit the route-choice model to a dataset or a table of splits, and print its [model] table
///
/// Every variant is fitted, and the one that best predicts left-out data is chosen. A table has the
/// columns n, n_b and p for whole distributions, or n and n_b_mean for means.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Also write the whole site with the fitted [model], for --site
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also draw the fit against the data, as SVG
    #[arg(long, value_name = "FILE")]
    figure: Option<PathBuf>,
    /// How to print the fit
    #[arg(long, value_enum, default_value_t = Format::Toml)]
    format: Format,
    /// Replace the files that --out and --figure name
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Toml,
    Json,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let Self { inputs, out, figure, format, force } = self;
        let job = FitModel { selection: inputs.selection()?, out, figure, force };
        let fit = job.run(&mut progress::of_job())?.fit;
        match format {
            Format::Toml => print(fit),
            Format::Json => print(serde_json::to_string_pretty(&fit)?),
        }
    }
}
