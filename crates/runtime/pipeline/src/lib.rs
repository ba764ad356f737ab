//! Joins the stages with threads and bounded queues.
//!
//! [`find_heads`] runs the stages that work on pixels, [`downstream`] those after detection, and
//! [`replay`] both.
//!
//! ```
//! use pedway_capture::Recording;
//! use pedway_core::Site;
//! use pedway_sim::{Crowd, Look};
//!
//! let folder = tempfile::tempdir()?;
//! let (site, threads) = (Site::glow(), 2.try_into()?);
//!
//! let path = folder.path().join("crowd.mcap");
//! let shoot = pedway_pipeline::Shoot::new(&site, Look::default(), 15, 1);
//! shoot.record(Crowd::new(&site, 10.0, 1), &path, &folder.path().join("truth.csv"), threads, || {})?;
//!
//! let out = folder.path().join("out");
//! let replayed = pedway_pipeline::replay(Recording::open(&path, None)?, &path, &out, threads, || {})?;
//! assert!(replayed.summary.people > 3);
//! assert!(out.join("trajectories.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod detections;
pub mod downstream;
mod error;
mod heads;
mod in_order;
mod replay;
mod run_record;
mod shoot;
mod staging;
mod stopwatch;
pub mod train;
mod weights;

pub use detections::detect_to_file;
pub use error::PipelineError;
pub use heads::{Seen, Work, find_heads};
pub use replay::{PICTURE_FILE, Replayed, replay, replay_results};
pub use run_record::{RUN_FILE, RunRecord, SITE_FILE, is_done};
pub use shoot::{Shoot, TRUTH_FILE};
pub use weights::read_weights;
