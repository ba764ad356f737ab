//! Commands that model and analyse route choice.

mod model;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Model(model::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Model(args) => args.run(),
        }
    }
}
