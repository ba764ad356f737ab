//! Notices, during a replay or a run, a camera that is not where the site says.
//!
//! The floor shows a tilt, a drop and a wrong depth unit. It shows nothing of a turn, a slide or a
//! mirrored image, for which neighbours must be asked where they see the same heads.
//!
//! ```
//! use pedway_core::{DepthImage, Site, Timestamp};
//! use pedway_watch::Watch;
//!
//! let mut site = Site::glow();
//! site.cameras[1].position[2] = 4.0;
//! site.cameras[1].rotation_deg = [0.0; 3];
//!
//! // After two seconds the second camera sags from 4 m to 3.8 m.
//! let mut watch = Watch::new(&site)?;
//! for look in 0..12 {
//!     let depth_mm = if look < 4 { 4000 } else { 3800 };
//!     let floor = DepthImage::from_pixels(640, 480, vec![depth_mm; 640 * 480]).unwrap();
//!     watch.look(Timestamp::of_untimed_frame(look, 2.0), [(1, &floor)], &[]);
//! }
//! assert!(watch.findings()[0].to_string().starts_with("camera cam1 was bumped"));
//! # Ok::<(), pedway_core::MissingIntrinsics>(())
//! ```

mod crown;
mod finding;
#[doc(hidden)]
pub mod floor;
mod floor_monitor;
mod seam_monitor;
#[doc(hidden)]
pub mod view;
mod watch;

pub use finding::{Fault, Finding};
pub use watch::Watch;
