//! Commands that start from detections or tracks.

mod evaluate;
mod render;
mod track;

use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Track(track::Args),
    Evaluate(evaluate::Args),
    Render(render::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Track(args) => args.run(),
            Self::Evaluate(args) => args.run(),
            Self::Render(args) => args.run(),
        }
    }
}

/// The file called `name` in the folder of `file`, if there is one.
fn beside(file: &Path, name: &str) -> Option<PathBuf> {
    Some(file.with_file_name(name)).filter(|path| path.is_file())
}
