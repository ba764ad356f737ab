//! Files that hold messages on topics. Each is read block by block, from any block on, and gives
//! all that is whole of a file that was cut short.

mod entry;
mod input;
mod mcap;
mod rosbag;
mod sqlite;
mod stored_file;

pub(crate) use self::entry::{Container, Entry};
pub(crate) use self::input::{Input, MAX_RECORD_BYTES, decompress};
pub(crate) use self::mcap::{McapFile, SET_MARKER};
pub(crate) use self::stored_file::StoredFile;
use crate::error::Result;
use crate::warnings::Warnings;

/// A kind of recording file, as its first bytes show it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Mcap,
    RosBag,
    Sqlite,
    Oni,
}

impl FileKind {
    pub(crate) fn of(input: &mut Input) -> Result<Self> {
        let cause = match input.read(0, 16)? {
            start if start.starts_with(mcap::MAGIC) => return Ok(Self::Mcap),
            start if start.starts_with(rosbag::MAGIC) => return Ok(Self::RosBag),
            pedway_sqlite::MAGIC => return Ok(Self::Sqlite),
            [b'N', b'I', b'1', b'0', ..] => return Ok(Self::Oni),
            [] => "is empty",
            _ => "is not a recording; give an MCAP, .bag, .db3 or .oni file, or a folder",
        };
        Err(input.not_a_recording(cause))
    }
}

pub(crate) fn open(path: &StoredFile, warnings: &Warnings) -> Result<Box<dyn Container>> {
    let mut input = Input::open(path, warnings)?;
    Ok(match FileKind::of(&mut input)? {
        FileKind::Mcap => Box::new(McapFile::new(input)),
        FileKind::RosBag => Box::new(rosbag::BagFile::open(input)?),
        FileKind::Sqlite => Box::new(sqlite::SqliteBag::open(input)?),
        FileKind::Oni => return Err(input.invalid("is an .oni file among bags; open it alone")),
    })
}
