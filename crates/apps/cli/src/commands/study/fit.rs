//! `pedway fit`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::Fit;
use pedway_store::{claim, files};

use super::inputs::Inputs;
use crate::output::{print, usage_error};
use crate::progress;
use crate::site_file::amended;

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
        let site = self.inputs.site()?;
        let paths = &self.inputs.paths;
        let outputs = || self.out.iter().chain(&self.figure);
        if self.out.is_some() && self.out == self.figure {
            return Err(usage_error("--out and --figure name one file; give each its own"));
        }
        claim::spare_inputs(outputs(), paths)?;
        claim::spare_inputs(&self.figure, self.inputs.site_file().as_slice())?;
        outputs().try_for_each(|out| claim::file(out, self.force))?;
        let is_table = |path: &&PathBuf| Fit::is_table_of_means(path) || Fit::is_distribution(path);
        let fit = match paths.iter().find(is_table) {
            None => {
                let analysis = self.inputs.analyse(&site)?;
                // A fit carries these warnings itself, and without one they may be the cause.
                let warnings = &analysis.summary().warnings;
                let _bar = progress::spinner("fitting");
                Fit::of_dataset(&analysis)
                    .inspect_err(|_| warnings.iter().for_each(|text| tracing::warn!("{text}")))?
            }
            Some(path) if self.inputs.has_row_flags() => {
                let path = path.display();
                return Err(usage_error(format!(
                    "{path} holds splits; drop the flags for trajectories"
                )));
            }
            Some(path) if paths.len() == 1 => {
                let _bar = progress::spinner("fitting");
                match Fit::is_table_of_means(path) {
                    true => Fit::of_means(path, &site)?,
                    false => Fit::of_distribution(path, &site)?,
                }
            }
            Some(path) => {
                return Err(usage_error(format!("{} holds splits; give it alone", path.display())));
            }
        };
        fit.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        if let Some(out) = &self.out {
            let mut fitted = site.clone();
            fitted.model = fit.model.clone();
            let text = match self.inputs.site_file() {
                Some(file) => amended(&file, site, &fitted, out)?,
                None => fitted.to_toml(),
            };
            files::replace(out, fit.annotate_site(&text))?;
        }
        self.figure.iter().try_for_each(|file| files::replace(file, fit.figure()))?;
        match self.format {
            Format::Toml => print(fit),
            Format::Json => print(serde_json::to_string_pretty(&fit)?),
        }
    }
}
