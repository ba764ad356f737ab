//! One camera's frames as a recording stores them, and what the recording says of that camera.

use std::path::Path;

use pedway_core::{Camera, Lens, Timestamp};

use crate::EncodedFrame;
use crate::error::Result;
use crate::frame::Content;
use crate::warnings::Warnings;

/// A calibration may differ from the factory's by this share, but a lens of another mode by more.
const FOCAL_TOLERANCE: f64 = 0.05;

/// One camera's frames, in the order in which they were stored.
pub(crate) trait Feed: Send {
    fn next_frame(&mut self) -> Result<Option<StoredFrame>>;

    fn rewind(&mut self) -> Result<()>;

    /// What the recording says of the camera, which is complete once the first frames have been
    /// read.
    fn metadata(&self) -> CameraMetadata;
}

/// One frame, and all that its recording says of its time.
#[derive(Clone)]
pub(crate) struct StoredFrame {
    pub(crate) time: Timestamp,
    /// When the recorder got it, on the recorder's own clock.
    pub(crate) logged: Option<Timestamp>,
    /// Whether it is the first of a file that follows another.
    pub(crate) begins_file: bool,
    pub(crate) frame: EncodedFrame,
}

impl StoredFrame {
    pub(crate) fn new(time: Timestamp, content: Content) -> Self {
        Self { time, logged: None, begins_file: false, frame: content.into_frame() }
    }
}

/// What a recording says of a camera.
#[derive(Clone, Copy, Default)]
pub(crate) struct CameraMetadata {
    pub(crate) lens: Option<Lens>,
    pub(crate) depth_unit_mm: Option<f64>,
    /// Whether it holds floats or disparity, which the decoder turns into millimetres whatever
    /// the site says.
    pub(crate) is_metric: bool,
    pub(crate) mirrored: Option<bool>,
    pub(crate) frames: Option<u64>,
    pub(crate) times: TimeSource,
}

/// Where a camera's times come from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum TimeSource {
    #[default]
    Clock,
    /// The frame rate, and frame numbers that are counted from the first.
    Numbers { first: u64, last: u64 },
    /// The frame rate, and the order of the frames.
    Order,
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
        let lenses = self.lens.map(|lens| *lens.intrinsics()).zip(camera.intrinsics);
        let lens =
            lenses.filter(|(stored, given)| (stored.fx / given.fx).ln().abs() > FOCAL_TOLERANCE);
        let settings = [
            lens.map(|(stored, _)| format!("fx = {:.1}", stored.fx)),
            mirrored.map(|stored| format!("mirrored = {stored}")),
            unit_mm.map(|stored| format!("depth_unit_mm = {stored}")),
        ];
        for setting in settings.iter().flatten() {
            let id = &camera.id;
            warnings.add(path, format!("says `{setting}` of camera {id:?}; the site's is used"));
        }
    }
}
