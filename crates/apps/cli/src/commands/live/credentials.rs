use std::path::PathBuf;

use anyhow::Result;

use crate::output::print;

/// Make the TLS certificates with which the service, its agents and signs know each other
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder in which to make service/, agent/ and sign/
    dir: PathBuf,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        pedway_store::claim::spare_live_runs(&self.dir)?;
        pedway_service::issue_credentials(&self.dir)?;
        let uses = [
            ("service", "is for `pedway run --credentials`"),
            ("agent", "goes to each camera's computer, for `pedway-agent --credentials`"),
            ("sign", "goes to whatever subscribes to the counts"),
        ];
        uses.iter().try_for_each(|(role, it)| {
            print(format_args!("{} {it}", self.dir.join(role).display()))
        })
    }
}
