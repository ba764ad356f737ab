//! From the inputs to one sequence of frames, with the empty ones and without the unwatched.

mod occupancy;
mod recording;
mod source;
mod timeline;

pub(crate) use recording::{Recording, files_of, recordings};
pub(crate) use source::Source;
pub(crate) use timeline::{Cameras, Frame, LONGEST_LULL_SECS};
