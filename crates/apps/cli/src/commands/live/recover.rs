use std::path::PathBuf;

use anyhow::Result;

use crate::output::print;

/// Complete the outputs of a run that was killed, or that filled its disk
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The run's --out
    dir: PathBuf,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let recovered = pedway_service::recover(&self.dir)?;
        let whole =
            format!("{} is whole, with {} frame sets", self.dir.display(), recovered.frames);
        match recovered.frames_from_journal {
            0 => print(format_args!("{whole}; there was nothing to recover")),
            frames => print(format_args!("{whole}; the last {frames} came from its journal")),
        }
    }
}
