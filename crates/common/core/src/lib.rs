//! Frames, time, geometry and the site file: the types that every pedway stage shares.
//!
//! The world is right-handed, in metres, with z up and the floor at z = 0.
//!
//! ```
//! use pedway_core::Site;
//!
//! let site = Site::glow();
//! let camera = &site.cameras[0];
//! let lens = camera.lens()?;
//!
//! // Where is a point seen 2.5 m away in the middle of the image?
//! let point = camera.pose().world_point(lens.ray(319.5, 239.5) * 2.5);
//! assert!((point.z - 1.7).abs() < 1e-9);
//! assert!(site.area.contains(point.x, point.y));
//! # Ok::<(), pedway_core::MissingIntrinsics>(())
//! ```

#[doc(hidden)]
pub mod cancel;
#[doc(hidden)]
pub mod depth_unit;
mod detection;
#[doc(hidden)]
pub mod diagnostics;
#[doc(hidden)]
pub mod distortion;
#[doc(hidden)]
pub mod geometry;
mod image;
mod intrinsics;
mod lens;
pub mod limits;
#[doc(hidden)]
pub mod linear;
mod local_time;
#[doc(hidden)]
pub mod plausibility;
mod pose;
pub mod site;
#[doc(hidden)]
pub mod statistics;
#[doc(hidden)]
pub mod text;
mod time;
mod vector;

pub use detection::Detection;
pub use image::DepthImage;
pub use intrinsics::Intrinsics;
pub use lens::Lens;
pub use local_time::LocalTime;
pub use pose::Pose;
pub use site::{Area, Camera, MissingIntrinsics, Site, SiteError};
pub use time::Timestamp;
#[doc(hidden)]
pub use vector::{is_portable, nearest_whole, vectorized};
