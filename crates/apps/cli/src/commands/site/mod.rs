//! Commands that describe a site and place its cameras.

mod calibrate;
mod init;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Init(Box<init::Args>),
    Calibrate(calibrate::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Init(args) => args.run(),
            Self::Calibrate(args) => args.run(),
        }
    }
}
