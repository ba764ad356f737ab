//! Detections into a dataset.

use std::path::PathBuf;

use pedway_core::{Site, cancel};
use pedway_pipeline::downstream::{Summary, track_input};
use pedway_store::claim;

use crate::{JobError, OnProgress, Progress, Reading, SiteChoice, learn_routes, warn_of_doubts};

/// Turns detections into trajectories, route counts and the model's expected N_A.
pub struct Track {
    /// A table of `frame,x,y`.
    pub detections: PathBuf,
    /// The folder for the results.
    pub out: PathBuf,
    /// It gives the area, the frame rate and the routes.
    pub site: SiteChoice,
    /// The table's unit and columns.
    pub reading: Reading,
    /// Earlier trajectories, from which routes are first predicted.
    pub learn_from: Vec<PathBuf>,
    /// Whether earlier results may be replaced.
    pub force: bool,
}

impl Track {
    /// Writes the dataset.
    pub fn run(&self, on_progress: OnProgress) -> Result<Summary, JobError> {
        let site = self.site.or_beside(&[&self.detections]).load()?.unwrap_or_else(|| {
            tracing::warn!("no --site, so the area, frame rate and routes are those of Glow");
            Site::glow()
        });
        warn_of_doubts(&site);
        claim::dataset(&site, &[&self.detections], &self.out, self.force)?;
        let history = learn_routes(&site, &self.learn_from)?;
        let input = self.reading.input(&self.detections);
        Ok(track_input(&site, input, &history, &self.out, |done, frames| {
            cancel::checkpoint();
            on_progress(Progress::frames("tracking", done, Some(frames)));
        })?)
    }
}
