//! Commands that model and analyse route choice.

mod dataset_flags;
mod model;

pub(crate) use dataset_flags::DatasetFlags;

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
