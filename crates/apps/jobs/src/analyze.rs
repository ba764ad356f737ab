//! The paper's analysis, as a report.

use std::fmt;
use std::path::PathBuf;

use pedway_analysis::{Summary, report_files};
use pedway_core::cancel;
use pedway_core::site::ModelSettings;
use pedway_store::{claim, publish_files};

use crate::error::usage;
use crate::{JobError, OnProgress, Selection};

/// More panels would not fit side by side.
const MAX_CHOSEN_SIZES: usize = 4;

/// Reproduces the paper's analysis for a dataset.
pub struct Analyze {
    /// The dataset.
    pub selection: Selection,
    /// The folder for the report.
    pub out: PathBuf,
    /// The crowd sizes whose distributions are shown. With none, the paper's are.
    pub at_n: Vec<usize>,
    /// Whether an earlier report may be replaced.
    pub force: bool,
}

/// What an analysis found. It displays as a few lines for the person who started it.
pub struct Analyzed {
    summary: Summary,
    model_note: Option<&'static str>,
}

impl Analyze {
    /// Writes the report.
    pub fn run(&self, on_progress: OnProgress) -> Result<Analyzed, JobError> {
        if self.at_n.len() > MAX_CHOSEN_SIZES {
            return Err(usage(format!("--at-n takes at most {MAX_CHOSEN_SIZES} sizes")));
        }
        let (chosen, names) = (self.selection.choose_site()?, report_files());
        claim::spare_inputs(names.iter().map(|name| self.out.join(name)), &self.selection.inputs)?;
        claim::folder(&self.out, &names, self.force)?;
        let analysis = self.selection.analyse(&chosen, on_progress)?;
        let files = analysis.report(&self.at_n);
        cancel::checkpoint();
        publish_files(&self.out, &names, &files)?;

        let site = &chosen.site;
        let model_note = match site.is_model_unfitted() {
            true => Some(ModelSettings::UNFITTED_NOTE),
            false => (site.has_model() && site.model.is_published())
                .then_some(ModelSettings::PUBLISHED_NOTE),
        };
        Ok(Analyzed { summary: analysis.summary().clone(), model_note })
    }
}

impl fmt::Display for Analyzed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.summary)?;
        if !self.summary.warnings.is_empty() {
            writeln!(f)?;
        }
        self.model_note.iter().try_for_each(|note| write!(f, "\n{note}"))
    }
}
