use pedway_capture::DecodeError;
use pedway_core::{DepthImage, Detection, Timestamp};
use pedway_stitch::HeightMap;
use pedway_watch::Finding;

/// What was found in one frame set.
#[non_exhaustive]
pub struct DetectedSet {
    /// The set's frame number.
    pub index: u64,
    /// When the set was taken.
    pub time: Timestamp,
    /// Whether each of the site's cameras gave a usable frame.
    pub delivered: Vec<bool>,
    /// The heads, down to the site's weak threshold and to a little outside its area.
    pub heads: Vec<Detection>,
    /// The height map that the heads were found in.
    pub map: HeightMap,
    /// Cameras that have just been noticed to have moved, or to disagree with the site.
    pub findings: Vec<Finding>,
    /// One image per camera if the set was sampled for the background, and otherwise none.
    pub(super) images: Vec<DepthImage>,
    /// Each camera whose frame was damaged, and how.
    pub(super) damage: Vec<(usize, DecodeError)>,
    pub(super) busy_secs: BusySecs,
}

/// The time that each stage spent on one set.
#[derive(Clone, Copy, Default)]
pub(super) struct BusySecs {
    pub(super) decode: f64,
    pub(super) stitch: f64,
    pub(super) detect: f64,
    pub(super) watch: f64,
}

impl DetectedSet {
    /// How many cameras gave a usable frame.
    pub fn cameras_ok(&self) -> usize {
        self.delivered.iter().filter(|&&delivered| delivered).count()
    }

    /// The decoded images by camera index, for about two sets a second. Other sets give none.
    pub fn images(&self) -> impl Iterator<Item = (usize, &DepthImage)> {
        self.images.iter().enumerate().filter(|&(camera, _)| self.delivered[camera])
    }
}
