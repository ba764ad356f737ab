//! Frame sets in, heads out: decoding, stitching and detection, on any number of threads.
//!
//! The one thing that carries over from set to set is the background. It is learned from a sample
//! of two sets a second, and each update takes effect a fixed number of sets later. So sets can be
//! worked on side by side, and the result never depends on which thread was faster.

mod find;
mod finder;
mod set;
mod stats;
mod steps;
mod worker;

pub use find::find_heads;
pub(crate) use find::find_heads_in;
pub(crate) use finder::HeadFinder;
pub use set::DetectedSet;
pub use stats::DetectionStats;
