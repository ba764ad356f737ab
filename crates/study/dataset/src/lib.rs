//! Reading and writing trajectories: CSV, Parquet, and the text of PedPy and PeTrack. The layouts of
//! common simulators and trackers are read too, and any other with [`Columns`].
//!
//! [`Reader`] streams the rows of any of them, [`Points`] holds a whole file in frame order, and
//! [`convert`] turns one into another. Lengths come out in metres. A unit or frame rate that the
//! file lacks must be given in [`ReadOptions`]. A run's folder is read as one file of all its hours.
//!
//! ```
//! use pedway_dataset::{Points, ReadOptions, convert};
//!
//! let folder = tempfile::tempdir()?;
//! let (text, parquet) = (folder.path().join("lab.txt"), folder.path().join("lab.parquet"));
//! std::fs::write(&text, "# framerate: 25 fps\n# id frame x/cm y/cm\n7 0 150 20\n7 1 154 20\n")?;
//!
//! assert_eq!(convert(&text, &parquet, ReadOptions::default())?, 2);
//!
//! let read = Points::read(&parquet, ReadOptions::default())?;
//! assert_eq!((read.points[1].position_m, read.fps()?), ([1.54, 0.2], 25.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
mod columns;
mod complete;
mod convert;
mod detections;
mod error;
mod field;
mod frames;
mod input;
mod jupedsim;
mod layout;
mod metadata;
mod options;
mod pairing;
mod parallel;
mod parquet;
mod points;
mod reader;
mod remarks;
mod resample;
mod row;
mod smoothing;
mod source;
mod text;
mod visit;

pub use columns::Columns;
#[doc(hidden)]
pub use complete::Completed;
pub use convert::{convert, convert_input};
pub use detections::Detections;
pub use error::{DatasetError, DatasetErrorKind, too_many_rows};
#[doc(hidden)]
pub use frames::{Frames, Sighting};
pub use input::Input;
pub use options::{Format, ReadOptions, Unit};
pub use points::{Point, Points, twice_at};
pub use reader::Reader;
pub use remarks::Remarks;
pub use row::{CSV_HEADER, Row};
