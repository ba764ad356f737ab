//! What `analyze` and `fit` share: the inputs, their site, and the refinement.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::{Analysis, CounterflowRule, Options, TimeRange, site_beside};
use pedway_core::Site;
use pedway_core::site::Refinement;

use super::choice::one_of;
use crate::flags::{DatasetFlags, warn_if_unfinished};
use crate::progress;
use crate::site_file;

#[derive(clap::Args)]
pub(super) struct Inputs {
    /// Trajectory files or folders of runs, read as one dataset
    #[arg(required = true, value_name = "TRAJECTORIES")]
    pub(super) paths: Vec<PathBuf>,
    /// The site [default: site.toml beside the first input that has one, or else Glow 2019]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// Use only these times, in the site's time zone: 2019-11-14, "2019-11-09 18:30..2019-11-12", or daily 18:00..24:00
    #[arg(long, value_name = "RANGE")]
    include: Vec<TimeRange>,
    /// Leave these times out. Both flags may be repeated
    #[arg(long, value_name = "RANGE")]
    exclude: Vec<TimeRange>,
    /// Whom to drop: as the paper does, or only what cannot be a walker [default: the site's
    /// rules, or else paper]
    #[arg(long, value_name = "RULES", value_parser = one_of(&Refinement::ALL, Refinement::name))]
    refine: Option<Refinement>,
    /// What goes with someone who walks against the flow, under the paper's rules
    #[arg(long, value_enum, default_value_t = Counterflow::Paper)]
    counterflow: Counterflow,
    /// Take routes from the site's zones, even where the file has a route column
    #[arg(long)]
    relabel: bool,
    #[command(flatten)]
    dataset: DatasetFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Counterflow {
    /// Everyone who met them, and everyone who later met one of those
    Paper,
    /// Only the frames that hold them
    Frames,
}

impl Inputs {
    pub(super) fn site_file(&self) -> Option<PathBuf> {
        self.site.clone().or_else(|| self.paths.iter().find_map(|path| site_beside(path)))
    }

    pub(super) fn site(&self) -> Result<Site> {
        let Some(path) = self.site_file() else {
            tracing::info!(
                "no site is given or lies beside the input, so it is taken to be Glow 2019"
            );
            return Ok(Site::glow());
        };
        if self.site.is_none() {
            site_file::announce(&path);
        }
        site_file::load(&path)
    }

    /// Whether a flag was given that only rows of trajectories can obey.
    pub(super) fn has_row_flags(&self) -> bool {
        let has_ranges = !self.include.is_empty() || !self.exclude.is_empty();
        has_ranges || self.relabel || self.refine.is_some() || self.dataset.are_given()
    }

    pub(super) fn analyse(&self, site: &Site) -> Result<Analysis> {
        let mut options = Options::default();
        (options.read, options.columns) = (self.dataset.options(), self.dataset.columns());
        (options.include, options.exclude) = (self.include.clone(), self.exclude.clone());
        (options.relabel, options.refine) = (self.relabel, self.refine);
        // Nobody has said that an assumed site's area is the one that was watched.
        options.cut_to_area = self.site_file().is_some();
        options.counterflow = match self.counterflow {
            Counterflow::Paper => CounterflowRule::Paper,
            Counterflow::Frames => CounterflowRule::Frames,
        };
        self.paths.iter().for_each(|path| warn_if_unfinished(path));
        let bar = progress::bar("Reading rows", None);
        let analysis = Analysis::of(&self.paths, site, &options, |rows| bar.set_position(rows))?;
        analysis.summary().notes.iter().for_each(|note| tracing::warn!("{note}"));
        Ok(analysis)
    }
}
