//! `pedway analyze`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::report_files;
use pedway_core::site::ModelSettings;
use pedway_store::{claim, publish_files};

use super::inputs::Inputs;
use crate::output::{print, usage_error};

/// More panels would not fit side by side.
const MAX_CHOSEN_SIZES: usize = 4;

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
        if self.at_n.len() > MAX_CHOSEN_SIZES {
            return Err(usage_error(format!("--at-n takes at most {MAX_CHOSEN_SIZES} sizes")));
        }
        let site = self.inputs.site()?;
        let names = report_files();
        claim::spare_inputs(names.iter().map(|name| self.out.join(name)), &self.inputs.paths)?;
        claim::folder(&self.out, &names, self.force)?;
        let analysis = self.inputs.analyse(&site)?;

        publish_files(&self.out, &names, &analysis.report(&self.at_n))?;
        print(analysis.summary())?;
        if !analysis.summary().warnings.is_empty() {
            print("")?;
        }
        if site.is_model_unfitted() {
            print(ModelSettings::UNFITTED_NOTE)?;
        } else if site.has_model() && site.model.is_published() {
            print(ModelSettings::PUBLISHED_NOTE)?;
        }
        print(format!("Report: {}", self.out.join("report.html").display()))
    }
}
