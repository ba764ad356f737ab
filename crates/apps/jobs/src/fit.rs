//! The route-choice model, fitted to a dataset or to a table of splits.

use std::path::PathBuf;

use pedway_analysis::Fit;
use pedway_core::{Site, cancel};
use pedway_store::{claim, files};

use crate::error::usage;
use crate::selection::ChosenSite;
use crate::{JobError, OnProgress, Progress, Selection, amended};

/// Fits every variant of the model, and chooses one.
pub struct FitModel {
    /// A dataset, or one table of splits.
    pub selection: Selection,
    /// Where to write the site with the fitted model.
    pub out: Option<PathBuf>,
    /// Where to draw the fit against the data, as SVG.
    pub figure: Option<PathBuf>,
    /// Whether those two files may be replaced.
    pub force: bool,
}

/// A fit, and the site that has its model.
pub struct Fitted {
    /// The parameters, and how well each variant does.
    pub fit: Fit,
    /// The site of the dataset, with those parameters.
    pub site: Site,
}

impl FitModel {
    /// Fits, and writes the files that are asked for.
    pub fn run(&self, on_progress: OnProgress) -> Result<Fitted, JobError> {
        let chosen = self.selection.choose_site()?;
        let outputs = || self.out.iter().chain(&self.figure);
        if self.out.is_some() && self.out == self.figure {
            return Err(usage("--out and --figure name one file; give each its own"));
        }
        claim::spare_inputs(outputs(), &self.selection.inputs)?;
        claim::spare_inputs(&self.figure, chosen.choice.file().as_slice())?;
        outputs().try_for_each(|out| claim::file(out, self.force))?;

        let fit = self.fit(&chosen, on_progress)?;
        cancel::checkpoint();
        fit.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        let mut site = chosen.site.clone();
        site.model = fit.model.clone();
        if let Some(out) = &self.out {
            let text = match chosen.choice.file() {
                Some(file) => amended(file, chosen.site, &site, out)?,
                None => site.to_toml(),
            };
            files::replace(out, fit.annotate_site(&text))?;
        }
        self.figure.iter().try_for_each(|file| files::replace(file, fit.figure()))?;
        Ok(Fitted { fit, site })
    }

    fn fit(&self, chosen: &ChosenSite, on_progress: OnProgress) -> Result<Fit, JobError> {
        let inputs = &self.selection.inputs;
        let is_table = |path: &&PathBuf| Fit::is_table_of_means(path) || Fit::is_distribution(path);
        let Some(table) = inputs.iter().find(is_table) else {
            let analysis = self.selection.analyse(chosen, on_progress)?;
            on_progress(Progress::FITTING);
            // A fit carries these warnings itself, and without one they may be the cause.
            let warnings = &analysis.summary().warnings;
            return Ok(Fit::of_dataset(&analysis)
                .inspect_err(|_| warnings.iter().for_each(|text| tracing::warn!("{text}")))?);
        };
        let refused = |remedy| Err(usage(format!("{} holds splits; {remedy}", table.display())));
        if self.selection.has_row_options() {
            return refused("drop the flags for trajectories");
        }
        if inputs.len() > 1 {
            return refused("give it alone");
        }
        on_progress(Progress::FITTING);
        Ok(match Fit::is_table_of_means(table) {
            true => Fit::of_means(table, &chosen.site)?,
            false => Fit::of_distribution(table, &chosen.site)?,
        })
    }
}
