//! The flags that `analyze` and `fit` share: the inputs, their site, and the refinement.

use std::path::PathBuf;

use anyhow::Result;
use pedway_analysis::{CounterflowRule, TimeRange};
use pedway_core::site::Refinement;
use pedway_jobs::{Selection, Times};

use super::choice::one_of;
use crate::flags::DatasetFlags;

#[derive(clap::Args)]
pub(super) struct Inputs {
    /// Trajectory files or folders of runs, read as one dataset
    #[arg(required = true, value_name = "TRAJECTORIES")]
    paths: Vec<PathBuf>,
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
    pub(super) fn selection(self) -> Result<Selection> {
        Ok(Selection {
            inputs: self.paths,
            site: self.site.into(),
            times: Times { include: self.include, exclude: self.exclude },
            refine: self.refine,
            counterflow: match self.counterflow {
                Counterflow::Paper => CounterflowRule::Paper,
                Counterflow::Frames => CounterflowRule::Frames,
            },
            relabel: self.relabel,
            reading: self.dataset.reading()?,
        })
    }
}
