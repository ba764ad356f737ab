//! What an analysis and a fit share: the inputs, their site, and the refinement.

use std::path::PathBuf;

use pedway_analysis::{Analysis, CounterflowRule, Options};
use pedway_core::Site;
use pedway_core::site::Refinement;

use crate::reading::warn_if_unfinished;
use crate::{JobError, OnProgress, Progress, Reading, SiteChoice, Times, warn_of_doubts};

/// The trajectories that are studied.
pub struct Selection {
    /// Trajectory files or folders of runs, read as one dataset.
    pub inputs: Vec<PathBuf>,
    /// Where there is none, it is taken to be Glow.
    pub site: SiteChoice,
    /// The times that count.
    pub times: Times,
    /// Whom to drop, in place of the site's rules.
    pub refine: Option<Refinement>,
    /// What goes with someone who walks against the flow.
    pub counterflow: CounterflowRule,
    /// Whether routes come from the site's zones even where the file has its own.
    pub relabel: bool,
    /// How the inputs are read.
    pub reading: Reading,
}

/// The site of a [`Selection`], and how it came to be chosen.
pub(crate) struct ChosenSite {
    pub(crate) site: Site,
    pub(crate) choice: SiteChoice,
}

impl Selection {
    pub(crate) fn choose_site(&self) -> Result<ChosenSite, JobError> {
        let choice = self.site.or_beside(&self.inputs);
        let site = choice.load()?.inspect(warn_of_doubts).unwrap_or_else(|| {
            tracing::warn!(
                "no site is given or lies beside the input, so it is taken to be Glow 2019"
            );
            Site::glow()
        });
        Ok(ChosenSite { site, choice })
    }

    /// Whether it has an option that only rows of trajectories can obey.
    pub(crate) fn has_row_options(&self) -> bool {
        let has_times = self.times != Times::default();
        has_times || self.relabel || self.refine.is_some() || self.reading.is_given()
    }

    pub(crate) fn analyse(
        &self,
        ChosenSite { site, choice }: &ChosenSite,
        on_progress: OnProgress,
    ) -> Result<Analysis, JobError> {
        let mut options = Options::default();
        (options.read, options.columns) = (self.reading.options, self.reading.columns.clone());
        Times { include: options.include, exclude: options.exclude } = self.times.clone();
        (options.relabel, options.refine) = (self.relabel, self.refine);
        options.counterflow = self.counterflow;
        // Nobody has said that an assumed site's area is the one that was watched.
        options.cut_to_area = !matches!(choice, SiteChoice::Unstated);
        self.inputs.iter().for_each(|input| warn_if_unfinished(input));
        let on_rows = |rows| on_progress(Progress::rows(rows));
        let analysis = Analysis::of(&self.inputs, site, &options, on_rows)?;
        analysis.summary().notes.iter().for_each(|note| tracing::warn!("{note}"));
        Ok(analysis)
    }
}
