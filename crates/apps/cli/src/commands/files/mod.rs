//! Commands that describe and convert files.

mod convert;
mod info;
mod manual;

use std::path::{Path, PathBuf};

use pedway_capture::Recording;
use pedway_core::Site;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Info(info::Args),
    Convert(convert::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Info(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Man(args) => args.run(),
        }
    }
}

#[derive(clap::Args)]
struct OptionalSite {
    /// The recording's site file. Without one, every depth camera in it is taken
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
}

impl OptionalSite {
    fn open(&self, recording: &Path) -> anyhow::Result<Recording> {
        let site = self.site.as_deref().map(Site::load).transpose()?;
        Ok(Recording::open_unplaced(recording, site)?)
    }
}
