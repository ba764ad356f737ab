//! The subcommands, grouped by what they work on.

mod depth;
mod files;
mod live;
mod manual;
mod site;
mod study;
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
    Site(site::Command),
    #[command(flatten)]
    Live(live::Command),
    #[command(flatten)]
    Files(files::Command),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

impl Command {
    /// `grammar` gives the whole command line, which some commands describe.
    pub(crate) fn run(self, grammar: fn() -> clap::Command) -> anyhow::Result<()> {
        match self {
            Self::Depth(command) => command.run(),
            Self::Tracks(command) => command.run(),
            Self::Study(command) => command.run(),
            Self::Site(command) => command.run(),
            Self::Live(command) => command.run(),
            Self::Files(command) => command.run(),
            Self::Completions(args) => args.run(grammar()),
            Self::Man(args) => args.run(grammar()),
        }
    }
}
