//! Commands that make or read depth frames.

mod demo;
mod detect;
mod replay;
mod simulate;
mod train;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Demo(demo::Args),
    Replay(replay::Args),
    Detect(detect::Args),
    Simulate(simulate::Args),
    Train(train::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Demo(args) => args.run(),
            Self::Replay(args) => args.run(),
            Self::Detect(args) => args.run(),
            Self::Simulate(args) => args.run(),
            Self::Train(args) => args.run(),
        }
    }
}
