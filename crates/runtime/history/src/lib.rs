//! Totals by the minute of a run's folder, kept in SQLite.
//!
//! The tables are the truth. [`History::update`] reads what they have gained since it last looked,
//! so one piece of code serves a live run, a finished one, and a database that was lost.
//!
//! ```
//! use pedway_core::Site;
//! use pedway_history::{History, Range};
//!
//! let (site, run) = (Site::glow(), tempfile::tempdir()?);
//! std::fs::write(run.path().join("site.toml"), site.to_toml())?;
//! std::fs::write(run.path().join("trajectories.csv"), "time,tracked_object,x,y\n")?;
//! let crossings = "time,line,direction\n2026-05-28 07:30:12.000000,gate,forward\n";
//! std::fs::write(run.path().join("crossings.csv"), crossings)?;
//!
//! let history = History::open(run.path())?;
//! history.update()?;
//! let day = Range::parse(Some("2026-05-28"), Some("2026-05-29"), Some("hour"))?;
//! assert_eq!(history.totals(&day, &site)?.steps[7].totals.lines["gate"].forward, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod database;
mod error;
mod events;
mod heat;
mod history;
mod quarters;
mod range;
mod rows;
mod sources;
mod spreadsheet;
mod totals;

pub use error::HistoryError;
pub use events::{Events, Span, StoredEvent};
pub use heat::Heat;
pub use history::History;
pub use range::Range;
pub use totals::{LineTotals, RouteMeans, Step, Totals, TotalsByStep, ZoneTotals};
