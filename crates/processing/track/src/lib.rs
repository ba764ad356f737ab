//! Linking detections into tracks, and smoothing them.
//!
//! A [`Tracker`] takes the heads of one frame after another. It says at once who is in the area,
//! and a little later gives each frame's smoothed [`TrackPoint`]s. Each track has a Kalman filter,
//! heads go to tracks by Hungarian assignment, and a Savitzky-Golay filter smooths the result.
//!
//! ```
//! use pedway_core::{Detection, Site};
//! use pedway_track::Tracker;
//!
//! let mut tracker = Tracker::new(&Site::glow(), 0);
//! for frame in (0..60).filter(|&frame| frame != 20) {
//!     let x_m = 4.0 - 0.04 * frame as f64;
//!     tracker.push(frame, &[Detection { x_m, y_m: 3.0, height_m: 1.7, score: 0.9 }]);
//! }
//! assert_eq!(tracker.people().len(), 1);
//!
//! let rows = tracker.take_rows(20).expect("frame 20 is long settled");
//! assert!(rows[0].interpolated);
//! assert!((rows[0].velocity_mps[0] + 1.2).abs() < 1e-9);
//! ```

mod assign;
mod geometry;
mod kalman;
mod link;
mod output;
mod parameters;
mod rejoin;
mod report;
mod review;
mod sample;
mod smooth;
mod track;
mod tracker;
mod visit;

#[doc(hidden)]
pub use assign::Assigner;
/// The earlier name of [`FinishedTrack`].
pub use report::FinishedTrack as Finished;
/// The earlier name of [`TrackPoint`].
pub use report::TrackPoint as Row;
pub use report::{Boundary, FinishedTrack, Person, TrackPoint};
#[doc(hidden)]
pub use review::{Outcome, Review};
pub use smooth::smooth;
pub use tracker::Tracker;
