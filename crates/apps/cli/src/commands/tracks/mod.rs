//! Commands that start from detections or tracks.

mod evaluate;
mod render;
mod track;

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
