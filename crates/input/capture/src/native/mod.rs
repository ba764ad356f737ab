//! Our own recording format: MCAP in which a record of each set precedes the set's frames.

mod format;
mod preamble;
mod read;
mod write;

pub(crate) use self::preamble::Preamble;
pub(crate) use self::read::NativeReader;
pub(crate) use self::write::{McapOutput, NativeWriter};
