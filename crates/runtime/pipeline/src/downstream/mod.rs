//! The stages after detection, and the records that they hand to [`Sink`]s.
//!
//! Rows are in time order yet carry each track's final route, so a frame becomes a [`FrameRecord`]
//! only once everyone in it has left. Until then it waits in a backlog that spills to disk.
//!
//! ```
//! use pedway_core::{Detection, Site, Timestamp};
//! use pedway_pipeline::downstream::Downstream;
//!
//! let (site, out) = (Site::glow(), tempfile::tempdir()?);
//! let mut downstream = Downstream::create(&site, out.path())?;
//! for frame in 0..90 {
//!     let head = Detection { x_m: 4.5 - 0.04 * frame as f64, y_m: 7.0, height_m: 1.7, score: 0.9 };
//!     let time = Timestamp::of_untimed_frame(frame, site.fps);
//!     let live = downstream.push(frame, time, site.cameras.len(), &[head])?;
//!     assert_eq!(live.occupancy.n_a_live, 0);
//! }
//! assert_eq!(downstream.finish()?.people_by_route, [("A".into(), 0), ("B".into(), 1)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backlog;
mod checkpoint;
mod chunks;
mod counting;
mod csv;
mod error;
mod live;
mod record;
mod sink;
mod spool;
mod stages;
mod summary;
mod summary_text;
#[cfg(test)]
mod tests;
mod totals;
mod with_sink;

pub use checkpoint::Checkpoint;
#[doc(hidden)]
pub use csv::{CsvSink, expectation_columns, route_columns};
pub use csv::{OCCUPANCY, Output, RESULTS, TRACKS, TRAJECTORIES, Table};
pub use error::DownstreamError;
pub use live::{LiveFrame, LivePerson, Occupancy};
pub use record::{FrameRecord, TrackRecord};
pub use sink::Sink;
pub use stages::Stages;
#[doc(hidden)]
pub use stages::{RestoreError, Snapshot};
pub use summary::Summary;
pub use totals::{LineTotals, Totals, ZoneTotals};
pub use with_sink::Downstream;

pub use crate::film::Film;
pub use crate::track_file::{track_file, track_input};
