//! Live and final route labels.
//!
//! The cameras hang upstream of the fork, so a route is where a trajectory ends. While someone is
//! in view a [`Router`] predicts that; when the track ends it gives the [`FinalRoute`], and learns
//! from it.
//!
//! ```
//! use pedway_core::{Detection, Site};
//! use pedway_route::{Experience, Router};
//! use pedway_track::Tracker;
//!
//! let site = Site::glow();
//! let mut tracker = Tracker::new(&site, 0);
//! let mut router = Router::new(&site, Experience::default());
//!
//! // Someone enters on A's side of y = 5.24, and heads for B.
//! for frame in 0..97 {
//!     let (x_m, y_m) = (4.5 - frame as f64 / 30.0, 4.5 + frame as f64 / 60.0);
//!     tracker.push(frame, &[Detection { x_m, y_m, height_m: 1.7, score: 1.0 }]);
//!     for person in tracker.people() {
//!         assert_eq!(router.predict(frame, person).route, Some(1));
//!     }
//! }
//! tracker.cut();
//! let final_route = router.conclude(&tracker.take_finished()[0]);
//! assert_eq!((final_route.route, final_route.cut_short), (Some(1), false));
//! ```

mod blend;
mod cues;
mod experience;
mod geometry;
mod label;
mod logit;
mod neighbours;
mod router;
mod split;
mod trip;
mod walker;

pub use experience::Experience;
pub use geometry::{is_counterflow, is_one_way, route_at};
pub use label::Prediction;
/// The earlier name of [`FinalRoute`].
pub use router::FinalRoute as Verdict;
pub use router::{FinalRoute, Router};
pub use trip::{Trip, Walk};
