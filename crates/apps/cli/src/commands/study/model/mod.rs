//! `pedway model`.

mod changes;
mod parameters;
mod rows;
mod splits;

use std::path::PathBuf;

use anyhow::Result;
use pedway_core::Site;
use pedway_core::site::ModelSettings;

use self::changes::Changes;
use self::parameters::Parameters;
use self::rows::Format;

/// At about ten milliseconds a row, a longer table is a slip of the hand.
const MAX_ROWS: i64 = 1000;

/// Print how the route-choice model expects crowds of each size to split, now or with a route
/// closed, narrowed or made longer
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The largest crowd in the table
    #[arg(long, value_name = "N", default_value_t = 40)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_ROWS))]
    n_max: u16,
    /// How to print it
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Take the parameters from this site's [model] table [default: those published for Glow]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    changes: Changes,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let site = self.site.as_deref().map_or_else(|| Ok(Site::glow()), Site::load)?;
        let changed = self.parameters.applied_to(site.clone())?;
        if site.is_model_unfitted() {
            tracing::warn!("{}", ModelSettings::UNFITTED_NOTE);
        } else if !site.has_model() {
            tracing::warn!(
                "{:?} has fewer than two routes, so this table shows the model's parameters alone, \
                 and no expectation for the site",
                site.name
            );
        }
        match self.changes.is_empty() {
            true => splits::print_splits(&changed, self.n_max.into(), self.format),
            false => self.changes.print(&changed, self.n_max.into(), self.format),
        }
    }
}
