//! The tables and the picture that `replay` and `track` leave in an output folder.

use std::path::Path;

use pedway_core::Site;
use pedway_picture::{Heights, tracks_picture};
use pedway_stitch::HeightMap;
use pedway_store::{Staging, claim, files, layout};
use tracing::debug_span;

use crate::PipelineError;
use crate::downstream::Summary;
use crate::timing::timed;

/// The name of the picture of the tracks in an output folder.
#[doc(hidden)]
pub const PICTURE_FILE: &str = layout::PICTURE;

/// The files that a replay of `site` into `out_dir` would replace.
#[doc(hidden)]
pub fn replay_results(site: &Site, out_dir: &Path) -> Vec<&'static str> {
    claim::dataset_files(site, out_dir)
}

/// Results that are kept aside until all are whole.
pub(crate) struct StagedResults(Staging);

impl StagedResults {
    pub(crate) fn create(out_dir: &Path) -> Result<Self, PipelineError> {
        Ok(Self(Staging::beside(&out_dir.join(layout::RUN))?))
    }

    /// The folder to write the tables into.
    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    /// The folder in which the results will appear.
    pub(crate) fn out_dir(&self) -> &Path {
        files::folder_of(self.0.path())
    }

    /// Draws the tracks, and moves that picture and the tables into place. Gives the seconds that
    /// the picture took.
    pub(crate) fn publish(
        &self,
        site: &Site,
        summary: &Summary,
        backdrop: Option<&BusiestMap>,
    ) -> Result<f64, PipelineError> {
        let height_at = |x_m, y_m| backdrop?.map.as_ref()?.at(x_m, y_m).height_m();
        let heights = backdrop.map(|_| &height_at as Heights);
        let mut picture_secs = 0.0;
        timed(&mut picture_secs, debug_span!("picture"), || {
            let picture = tracks_picture(site, heights, &summary.trails, summary.people);
            picture.save_png(&self.path().join(layout::PICTURE)).map_err(PipelineError::Picture)
        })?;
        self.0.publish_dataset(site)?;
        Ok(picture_secs)
    }
}

/// The height map with the most people, as a backdrop for the tracks.
#[derive(Default)]
pub(crate) struct BusiestMap {
    people: usize,
    map: Option<HeightMap>,
}

impl BusiestMap {
    pub(crate) fn consider(&mut self, people: usize, map: &HeightMap) {
        if self.map.is_none() || people > self.people {
            *self = Self { people, map: Some(map.clone()) };
        }
    }
}
