//! Commands that start from detections or tracks.

mod evaluate;

use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Evaluate(evaluate::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Evaluate(args) => args.run(),
        }
    }
}

/// The file called `name` in the folder of `file`, if there is one.
fn beside(file: &Path, name: &str) -> Option<PathBuf> {
    Some(file.with_file_name(name)).filter(|path| path.is_file())
}
