//! The subcommands, grouped by what they work on.

mod depth;
mod files;
mod live;
mod study;
mod survey;
mod tracks;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Depth(depth::Command),
    #[command(flatten)]
    Tracks(tracks::Command),
    #[command(flatten)]
    Study(study::Command),
    #[command(flatten)]
    Survey(survey::Command),
    #[command(flatten)]
    Live(live::Command),
    #[command(flatten)]
    Files(files::Command),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Depth(command) => command.run(),
            Self::Tracks(command) => command.run(),
            Self::Study(command) => command.run(),
            Self::Survey(command) => command.run(),
            Self::Live(command) => command.run(),
            Self::Files(command) => command.run(),
        }
    }
}
