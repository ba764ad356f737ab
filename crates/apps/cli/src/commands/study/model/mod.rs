//! `pedway model`.

mod changes;
mod parameters;
mod rows;
mod splits;

use std::path::PathBuf;

use anyhow::Result;
use pedway_jobs::model::{Changes, MAX_N, site_with};

use self::changes::{ChangeFlags, print_changes};
use self::parameters::ParameterFlags;
use self::rows::Format;

/// Print how the route-choice model expects crowds of each size to split, now or with a route
/// closed, narrowed or made longer
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The largest crowd in the table
    #[arg(long, value_name = "N", default_value_t = 40)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_N)))]
    n_max: u16,
    /// How to print it
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Take the parameters from this site's [model] table [default: those published for Glow]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    #[command(flatten)]
    parameters: ParameterFlags,
    #[command(flatten)]
    changes: ChangeFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let site = site_with(&self.site.into(), &self.parameters.into())?;
        let (changes, n_max) = (Changes::from(self.changes), self.n_max.into());
        match changes.is_empty() {
            true => splits::print_splits(&site, n_max, self.format),
            false => print_changes(&changes, &site, n_max, self.format),
        }
    }
}
