//! Scoring detections and tracks against truth.
//!
//! ```
//! use pedway_score::{Scoring, Observation, score};
//!
//! let truth: Vec<_> = (0..10).map(|frame| Observation::new(frame, Some(7), [1.0, 2.0])).collect();
//! // Found 3 cm off, under one id and then another.
//! let found: Vec<_> = (0..10).map(|f| Observation::new(f, Some(f / 8), [1.03, 2.0])).collect();
//!
//! let scores = score(&truth, &found, &Scoring::default());
//! assert_eq!((scores.recall, scores.precision), (Some(1.0), Some(1.0)));
//! let identity = scores.identity.expect("both have ids");
//! assert_eq!((identity.id_switches, identity.mota, identity.idf1), (1, Some(0.9), Some(0.8)));
//! ```

mod assignment;
mod frames;
mod identity;
mod observation;
mod options;
mod read;
mod report;
mod routes;
mod score;

pub use observation::Observation;
pub use options::Scoring;
pub use read::{Paired, live_n_b_of, read_live_n_b};
pub use report::{IdentityScores, KindScores, LiveScores, RouteScores, Scores};
pub use score::score;

/// The earlier name of [`Observation`].
pub use Observation as Sighting;
