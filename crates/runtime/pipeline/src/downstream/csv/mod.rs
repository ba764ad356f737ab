//! The CSV tables of a run, one to a file. `docs/outputs.md` explains their columns.

mod cells;
mod occupancy;
mod output;
mod sink;
mod table;
mod tracks;
mod trajectories;

pub use occupancy::OCCUPANCY;
pub(super) use output::OutputSink;
pub use output::{Output, RESULTS};
pub use sink::CsvSink;
pub use table::Table;
pub use tracks::TRACKS;
pub use trajectories::TRAJECTORIES;
