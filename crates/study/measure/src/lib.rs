//! Counts, trips, density and speed for any site, from any dataset, with nobody dropped.
//!
//! [`measure`] reads trajectories and writes a report, its figures and its tables into a folder.
//! `docs/measure.md` defines each figure. Recordings can also be measured apart, with
//! [`measure_for_merging`], and their reports joined by [`merge`].
//!
//! ```
//! use pedway_core::site::Line;
//! use pedway_core::{Area, Site};
//! use pedway_measure::{Options, measure};
//!
//! let folder = tempfile::tempdir()?;
//! let (walk, out) = (folder.path().join("walk.csv"), folder.path().join("report"));
//! std::fs::write(&walk, "# framerate: 1\nframe,id,x,y\n0,7,0.5,1\n1,7,1.5,1\n2,7,2.5,1\n")?;
//! let mut site = Site::new(Area { x: [0.0, 3.0], y: [0.0, 2.0] });
//! site.lines.push(Line::new("gate", vec![[2.0, 2.0], [2.0, 0.0]]));
//!
//! let summary = measure(&[walk], Some(&site), &out, &Options::default(), |_rows| ())?;
//!
//! assert_eq!(summary.people, 1);
//! let crossings = std::fs::read_to_string(out.join("crossings.csv"))?;
//! assert!(crossings.ends_with(",2,7,gate,forward\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod conclude;
mod error;
mod figures;
mod follow;
mod input;
mod measure;
mod merge;
mod notes;
mod options;
mod people;
mod report;
mod statistics;
mod summary;
mod tables;
mod tally;
mod tally_file;
mod words;

pub use error::MeasureError;
pub use measure::{is_measured, measure, measure_for_merging};
pub use merge::merge;
pub use options::{Options, TimeFilter};
pub use summary::Summary;
