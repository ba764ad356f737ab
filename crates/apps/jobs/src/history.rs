use std::path::PathBuf;

use pedway_core::Site;
use pedway_dataset::{Input, ReadOptions};
use pedway_pipeline::RouteHistory;

use crate::JobError;

/// What the walks in `inputs` teach of the routes of `site`.
pub fn learn_routes(site: &Site, inputs: &[PathBuf]) -> Result<RouteHistory, JobError> {
    let mut history = RouteHistory::default();
    for path in inputs {
        let input = Input::new(path, ReadOptions::default());
        history.learn(site, input).map_err(|cause| JobError::History(cause.into()))?;
        tracing::info!("with {}, routes are learnt from {} walks", path.display(), history.walks());
    }
    Ok(history)
}
