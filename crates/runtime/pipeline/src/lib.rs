//! Joins the stages with threads and bounded queues.
//!
//! [`find_heads`] runs the stages that work on pixels, [`downstream`] those after detection, and
//! [`replay`] both, as a [`Stream`] does for frames from any source. The features `simulation` and
//! `training` are on by default; the live service needs neither.
//!
//! ```
//! # #[cfg(feature = "simulation")] {
//! use pedway_capture::Recording;
//! use pedway_core::Site;
//! use pedway_sim::{Crowd, RenderOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let (site, threads) = (Site::glow(), 2.try_into()?);
//!
//! let path = folder.path().join("crowd.mcap");
//! let simulated = pedway_pipeline::SimulatedRecording::new(&site, RenderOptions::default(), 15, 1);
//! simulated.record(Crowd::new(&site, 10.0, 1), &path, &folder.path().join("truth.csv"), threads, || {})?;
//!
//! let out = folder.path().join("out");
//! let replayed = pedway_pipeline::replay(Recording::open(&path, None)?, &path, &out, threads, || {})?;
//! assert!(replayed.summary.people > 3);
//! assert!(out.join("trajectories.csv").exists());
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod convert;
mod detections;
pub mod downstream;
mod error;
mod film;
mod heads;
mod history;
mod in_order;
mod replay;
mod results;
mod run_record;
#[cfg(feature = "simulation")]
mod simulate;
mod stream;
mod timing;
mod track_file;
#[cfg(feature = "training")]
pub mod train;
mod weights;

pub use batch::{folder_names, is_done, result_folders};
#[doc(hidden)]
pub use convert::{Conversion, Converted, RecordingFormat};
pub use detections::detect_to_file;
pub use error::PipelineError;
/// The earlier names of [`DetectedSet`] and [`DetectionStats`].
pub use heads::{DetectedSet as Seen, DetectionStats as Work};
pub use heads::{DetectedSet, DetectionStats, find_heads};
pub use history::RouteHistory;
pub use replay::{Replayed, replay, replay_with};
pub use results::{PICTURE_FILE, replay_results};
pub use run_record::{RUN_FILE, RunRecord, SITE_FILE};
/// The earlier name of [`SimulatedRecording`].
#[cfg(feature = "simulation")]
pub use simulate::SimulatedRecording as Shoot;
#[cfg(feature = "simulation")]
pub use simulate::{SimulatedRecording, TRUTH_FILE, read_motion};
pub use stream::Stream;
pub use weights::{network_of, read_weights};
