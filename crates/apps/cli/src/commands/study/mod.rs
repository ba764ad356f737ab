//! Commands that measure a site, and model and analyse route choice.

mod analyze;
mod choice;
mod fit;
mod inputs;
mod measure;
mod model;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Measure(measure::Args),
    Model(model::Args),
    #[command(alias = "analyse")]
    Analyze(analyze::Args),
    Fit(fit::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Measure(args) => args.run(),
            Self::Model(args) => args.run(),
            Self::Analyze(args) => args.run(),
            Self::Fit(args) => args.run(),
        }
    }
}
