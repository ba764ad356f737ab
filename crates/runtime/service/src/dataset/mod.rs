//! The dataset of a live run, written so that a crash loses none of it.
//!
//! A row is final only when everyone in its frame has left, so the tables lag. Each frame's
//! detections therefore go to a journal, a write-ahead log, at once. The stages after detection are
//! deterministic, so recovery cuts the tables back to where the journal began, and runs the stages
//! again on its records. A new journal begins each minute, with a snapshot of the stages. The rows
//! that wait are part of that; where they are many, it names the files that hold them.

mod files;
mod header;
mod journal;
mod live;
mod recovery;
#[cfg(test)]
mod tests;

pub(crate) use live::LiveDataset;
pub use recovery::{Recovered, recover};
