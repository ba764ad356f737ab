//! The largest inputs that pedway takes. Each is far above real use, and is checked before
//! anything is allocated for it.

/// Pixels along either side of an image. The largest depth cameras give 1280.
pub const MAX_IMAGE_SIDE: usize = 4096;

/// Cameras in one site. Station-sized grids have about a hundred.
pub const MAX_CAMERAS: usize = 256;

/// Floor area of one site. At this size a height map takes 50 MB.
pub const MAX_AREA_M2: f64 = 10_000.0;

/// Either side of a site's area, so that a thin strip cannot get round [`MAX_AREA_M2`].
pub const MAX_AREA_SIDE_M: f64 = 500.0;

/// Distance of any coordinate from the origin. It admits map grids such as UTM.
pub const MAX_COORDINATE_M: f64 = 1e7;

/// The lowest frame rate.
pub const MIN_FPS: f64 = 0.1;

/// Frame rate. Depth cameras reach 90 Hz.
pub const MAX_FPS: f64 = 1000.0;

/// Size of a site file. One with [`MAX_CAMERAS`] commented cameras takes a tenth of it.
pub const MAX_SITE_FILE_BYTES: u64 = 1 << 20;

/// Bytes in one line of a text file. A trajectory row has about 120.
pub const MAX_LINE_BYTES: usize = 1 << 16;

/// People in one frame set. A packed 80-camera grid holds about a thousand.
pub const MAX_PEOPLE: usize = 10_000;

/// Lines in one site, and likewise zones.
pub const MAX_SHAPES: usize = 256;

/// Points in one line or zone.
pub const MAX_SHAPE_POINTS: usize = 256;
