//! One camera's frames as a recording stores them, and what the recording says of that camera.

use std::path::Path;

use pedway_core::{Camera, Lens, Timestamp};

use crate::EncodedFrame;
use crate::error::Result;
use crate::warnings::Warnings;

/// One camera's frames, in the order in which they were stored.
pub(crate) trait Feed: Send {
    fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>>;

    fn rewind(&mut self) -> Result<()>;

    /// What the recording says of the camera, which is complete once the first frames have been
    /// read.
    fn metadata(&self) -> CameraMetadata;
}

/// What a recording says of a camera.
#[derive(Clone, Copy, Default)]
pub(crate) struct CameraMetadata {
    pub(crate) lens: Option<Lens>,
    pub(crate) depth_unit_mm: Option<f64>,
    /// Whether it holds metres or disparity, which the decoder turns into millimetres whatever the site says.
    pub(crate) is_metric: bool,
    pub(crate) mirrored: Option<bool>,
    pub(crate) frames: Option<u64>,
    /// Whether its times are made up from the frame rate.
    pub(crate) is_untimed: bool,
}

impl CameraMetadata {
    /// Fills in what the site left to the recording.
    pub(crate) fn complete(self, camera: &mut Camera) {
        if camera.intrinsics.is_none() {
            self.lens.into_iter().for_each(|lens| camera.set_lens(lens));
            camera.mirrored |= self.mirrored == Some(true);
        }
        if camera.depth_unit_mm == 1.0 || self.is_metric {
            camera.depth_unit_mm = self.depth_unit_mm.unwrap_or(1.0);
        }
    }

    /// Warns where the site overrides the recording, since it may do so by oversight.
    pub(crate) fn warn_of_differences(self, camera: &Camera, path: &Path, warnings: &Warnings) {
        let mirrored = self.mirrored.filter(|&stored| stored != camera.mirrored);
        let unit_mm = self.depth_unit_mm.filter(|&stored| stored != camera.depth_unit_mm);
        let settings = [
            mirrored.map(|stored| format!("mirrored = {stored}")),
            unit_mm.map(|stored| format!("depth_unit_mm = {stored}")),
        ];
        for setting in settings.iter().flatten() {
            let id = &camera.id;
            warnings.add(path, format!("says `{setting}` of camera {id:?}; the site's is used"));
        }
    }
}
