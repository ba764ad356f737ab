//! `pedway fit`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::Fit;
use pedway_store::{claim, files};

use super::inputs::Inputs;
use crate::output::{print, usage_error};
use crate::progress;
use crate::site_file::amended;

/// Fit the route-choice model to a dataset, or to a table of means, and print its [model] table
///
/// A table of means has the columns n and n_b_mean. Only λ is fitted to it.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Also write the whole site with the fitted [model], for --site
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How to print the fit
    #[arg(long, value_enum, default_value_t = Format::Toml)]
    format: Format,
    /// Replace the file that --out names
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
        claim::spare_inputs(&self.out, paths)?;
        self.out.iter().try_for_each(|out| claim::file(out, self.force))?;
        let fit = match paths.iter().find(|path| Fit::is_table_of_means(path)) {
            None => {
                let analysis = self.inputs.analyse(&site)?;
                // A fit carries these warnings itself, and without one they may be the cause.
                let warnings = &analysis.summary().warnings;
                Fit::of_dataset(&analysis)
                    .inspect_err(|_| warnings.iter().for_each(|text| tracing::warn!("{text}")))?
            }
            Some(path) if self.inputs.has_row_flags() => {
                let path = path.display();
                return Err(usage_error(format!(
                    "{path} holds means; drop the flags for trajectories"
                )));
            }
            Some(path) if paths.len() == 1 => {
                let _bar = progress::spinner("fitting");
                Fit::of_means(path, &site)?
            }
            Some(path) => {
                return Err(usage_error(format!("{} holds means; give it alone", path.display())));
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
        match self.format {
            Format::Toml => print(fit),
            Format::Json => print(serde_json::to_string_pretty(&fit)?),
        }
    }
}
