//! The jobs that the command and the Python package share, so that both give the same bytes.
//!
//! A job finds its site, claims its outputs, warns of what is doubtful and does the work. It logs
//! through `tracing` and prints nothing. The crate serves those two alone and is no public API: its
//! structs are exhaustive, so that a new option cannot reach one of them and miss the other.
//!
//! ```
//! use pedway_jobs::{Reading, SiteChoice, Track};
//!
//! let folder = tempfile::tempdir()?;
//! let (detections, out) = (folder.path().join("heads.csv"), folder.path().join("out"));
//! let walk = (0..60).map(|frame| format!("{frame},{},3\n", 1.0 + 0.04 * f64::from(frame)));
//! std::fs::write(&detections, format!("frame,x,y\n{}", String::from_iter(walk)))?;
//!
//! let (site, reading) = (SiteChoice::Unstated, Reading::default());
//! let job = Track { detections, out, site, reading, learn_from: Vec::new(), force: false };
//! assert_eq!(job.run(&mut |_progress| ())?.people, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![doc(hidden)]

mod analyze;
mod error;
mod fit;
mod history;
mod measure;
pub mod model;
mod progress;
mod reading;
mod replay;
mod selection;
mod site;
mod track;

pub use analyze::{Analyze, Analyzed};
pub use error::JobError;
pub use fit::{FitModel, Fitted};
pub use history::learn_routes;
pub use measure::{Measure, Times};
pub use progress::{OnProgress, Progress};
pub use reading::{Reading, announce};
pub use replay::{Replay, describe_losses};
pub use selection::Selection;
pub use site::{SiteChoice, amended, warn_of_doubts};
pub use track::Track;
