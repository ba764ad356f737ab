use std::path::PathBuf;

use anyhow::{Context, Result};
use pedway_core::Site;
use pedway_dataset::{Input, ReadOptions};
use pedway_pipeline::RouteHistory;

#[derive(clap::Args)]
pub(crate) struct HistoryFlag {
    /// Start predicting routes from what these teach: an earlier run's folder, or trajectories as
    /// `pedway convert` writes them. It may be repeated
    #[arg(long, value_name = "TRAJECTORIES")]
    pub(crate) learn_from: Vec<PathBuf>,
}

impl HistoryFlag {
    pub(crate) fn learn(&self, site: &Site) -> Result<RouteHistory> {
        let mut history = RouteHistory::default();
        for path in &self.learn_from {
            history.learn(site, Input::new(path, ReadOptions::default())).context(
                "--learn-from takes no flags for its file, so give any to `pedway convert` first",
            )?;
            tracing::info!(
                "with {}, routes are learnt from {} walks",
                path.display(),
                history.walks()
            );
        }
        Ok(history)
    }
}
