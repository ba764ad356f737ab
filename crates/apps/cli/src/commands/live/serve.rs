//! `pedway serve`.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::Result;
use pedway_service::{Archive, stop_on_signals};

use super::listen::Listen;

/// Show the dashboard and the history of a finished run or a replay, until Ctrl-C
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder that `run`, `replay` or `track` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    listen: Listen,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let stop = stop_on_signals()?;
        let archive = Archive::serve(&self.folder, self.listen.bind(None)?)?;
        tracing::info!("the history is at http://{}/history", archive.address());
        while !stop.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(100));
        }
        Ok(())
    }
}
