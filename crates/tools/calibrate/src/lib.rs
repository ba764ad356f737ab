//! Gets a site from a sketch to poses that can be trusted, and keeps them so.
//!
//! A [`Grid`] or a [`FloorPlan`] drafts a site and [`Coverage`] shows what it sees. `calibrate`,
//! which needs the `opencv` feature, mends the poses from a recording of passers-by. A [`Watch`]
//! then names a camera that is bumped. `docs/calibration.md` has the method.
//!
//! ```
//! use pedway_calibrate::{Coverage, Grid};
//! use pedway_core::{Camera, Intrinsics};
//!
//! let camera = |id| Camera::new(id, Intrinsics::ASTRA, [0.0; 3], [0.0; 3]);
//! let site = Grid::new(2, 4.0).site(vec![camera("left"), camera("right")])?;
//! let [gaps, _] = Coverage::of(&site)?.shares();
//! assert_eq!(gaps, 0.0);
//! # Ok::<(), pedway_core::MissingIntrinsics>(())
//! ```

mod amend;
mod commented;
mod coverage;
mod draft;
#[cfg(feature = "opencv")]
mod extrinsics;
mod floor_plan;
mod headroom;
mod starter;
mod timezone;

pub use amend::{amend_site_file, amend_site_text};
pub use commented::commented_site;
pub use coverage::Coverage;
pub use draft::Grid;
#[doc(hidden)]
pub use draft::{assume_missing_lenses, image_sizes, pinhole_lens};
#[cfg(feature = "opencv")]
pub use extrinsics::{CalibrateError, Calibration, calibrate};
pub use floor_plan::{FloorPlan, TooManyCameras};
pub use pedway_watch::{Fault, Finding, Watch};
#[doc(hidden)]
pub use timezone::machine_timezone;
