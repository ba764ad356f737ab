//! Commands that describe and convert files.

mod convert;
mod info;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Info(info::Args),
    Convert(convert::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Info(args) => args.run(),
            Self::Convert(args) => args.run(),
        }
    }
}
