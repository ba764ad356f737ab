//! The CSV tables of a run, one to a file. `docs/outputs.md` explains their columns.

mod crossings;
mod occupancy;
mod output;
mod sink;
mod table;
mod tracks;
mod trajectories;
mod zones;

pub use occupancy::{OCCUPANCY, expectation_columns, route_columns};
pub(super) use output::OutputSink;
pub use output::{Output, RESULTS};
pub use sink::CsvSink;
pub use table::Table;
pub use tracks::TRACKS;
pub use trajectories::TRAJECTORIES;
