//! The statistics of Gabbana et al. 2022 for any dataset, their report, and the fit of the model.
//!
//! An [`Analysis`] reads trajectories, refines them by the paper's rules or by mild ones, and keeps
//! only tallies. From it come the [`Summary`], the report's files, and a [`Fit`].
//!
//! ```
//! use pedway_analysis::{Analysis, Options};
//! use pedway_core::Site;
//!
//! // One walker and one cyclist.
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("two.txt");
//! let rows = "1 0 4.0 3\n1 1 3.0 3\n2 0 4.5 7\n2 1 1.5 7\n";
//! std::fs::write(&path, format!("# framerate: 1\n# id frame x/m y/m\n{rows}"))?;
//!
//! let analysis = Analysis::of(&[path], &Site::glow(), &Options::default(), |_rows| {})?;
//! let summary = analysis.summary();
//! assert_eq!((summary.trajectories_total, summary.trajectories_kept), (2, 1));
//! assert_eq!(summary.v0, None, "one walker is too few for a fit");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod bootstrap;
mod direction;
mod error;
mod estimate;
mod figures;
mod fit;
mod floor;
mod load;
mod moments;
mod notes;
mod options;
mod refine;
mod report;
mod streamlines;
mod summary;
mod tally;
mod time_range;
mod timeline;
mod warnings;

pub use analysis::Analysis;
pub use error::AnalysisError;
pub use fit::{Estimate, Fit, Score};
pub use load::site_beside;
pub use options::{CounterflowRule, Options};
pub use report::report_files;
pub use summary::Summary;
pub use time_range::{TimeRange, selects};
