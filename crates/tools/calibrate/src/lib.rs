//! Gets a site from a sketch to poses that can be trusted, and keeps them so.
//!
//! A [`Grid`] drafts a site and [`Coverage`] shows what it sees. `calibrate`, which needs the
//! `opencv` feature, mends the poses from a recording of passers-by. A [`Watch`] then names a
//! camera that is bumped. `docs/calibration.md` has the method.
//!
//! ```
//! use pedway_calibrate::{Coverage, Grid, Watch};
//! use pedway_core::{Camera, DepthImage, Intrinsics, Timestamp};
//!
//! let camera = |id| Camera::new(id, Intrinsics::ASTRA, [0.0; 3], [0.0; 3]);
//! let site = Grid::new(2, 4.0).site(vec![camera("left"), camera("right")])?;
//! let [gaps, _] = Coverage::of(&site)?.shares();
//! assert_eq!(gaps, 0.0);
//!
//! // After two seconds the second camera sags from 4 m to 3.8 m.
//! let mut watch = Watch::new(&site)?;
//! for look in 0..12 {
//!     let depth_mm = if look < 4 { 4000 } else { 3800 };
//!     let floor = DepthImage::from_pixels(640, 480, vec![depth_mm; 640 * 480]).unwrap();
//!     watch.look(Timestamp::of_untimed_frame(look, 2.0), [(1, &floor)], &[]);
//! }
//! assert!(watch.findings()[0].to_string().starts_with("camera right was bumped"));
//! # Ok::<(), pedway_core::MissingIntrinsics>(())
//! ```

mod amend;
mod commented;
mod coverage;
mod draft;
mod floor;
#[cfg(feature = "opencv")]
mod place;
mod view;
mod watch;

pub use amend::amend_site_text;
pub use commented::commented_site;
pub use coverage::Coverage;
pub use draft::{Grid, image_sizes};
#[cfg(feature = "opencv")]
pub use place::{CalibrateError, Calibration, calibrate};
pub use watch::{Fault, Finding, Watch};
