//! Commands that work beside running cameras.

#[cfg(feature = "zenoh")]
mod credentials;
mod doctor;
mod edit;
mod lenses;
mod listen;
mod receivers;
mod record;
mod recover;
mod run;
mod serve;
mod source;

pub(crate) use run::serve_looping;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Run(Box<run::Args>),
    Serve(serve::Args),
    Edit(edit::Args),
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
            Self::Serve(args) => args.run(),
            Self::Edit(args) => args.run(),
            Self::Record(args) => args.run(),
            Self::Recover(args) => args.run(),
            Self::Doctor(args) => args.run(),
            #[cfg(feature = "zenoh")]
            Self::Credentials(args) => args.run(),
        }
    }
}
