//! Commands that work beside running cameras.

#[cfg(feature = "zenoh")]
mod credentials;
mod doctor;
mod lenses;
mod record;
mod recover;
mod run;
mod source;

pub(crate) use run::serve_looping;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Run(run::Args),
    Record(record::Args),
    Recover(recover::Args),
    Doctor(doctor::Args),
    #[cfg(feature = "zenoh")]
    Credentials(credentials::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(args) => args.run(),
            Self::Record(args) => args.run(),
            Self::Recover(args) => args.run(),
            Self::Doctor(args) => args.run(),
            #[cfg(feature = "zenoh")]
            Self::Credentials(args) => args.run(),
        }
    }
}
