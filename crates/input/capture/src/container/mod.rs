//! Files that hold messages on topics. Each is read block by block, from any block on, and gives
//! all that is whole of a file that was cut short.

mod input;
mod mcap;
mod rosbag;
mod sqlite;

use std::path::Path;

pub(crate) use self::input::{Input, MAX_RECORD_BYTES, expand};
pub(crate) use self::mcap::McapFile;
use crate::error::Result;
use crate::losses::Warnings;

/// What a container holds.
pub(crate) enum Entry<'a> {
    Topic {
        id: u32,
        name: &'a str,
        message_type: &'a str,
        /// As ROS 2 lays messages out, and not as ROS 1 does.
        is_cdr: bool,
    },
    /// Some of a topic's messages, and the block that holds them if the index says.
    Count {
        topic: u32,
        messages: u64,
        position: Option<u64>,
    },
    Message {
        topic: u32,
        sequence: u32,
        logged_ns: u64,
        data: &'a [u8],
    },
    Attachment {
        name: &'a str,
        data: &'a [u8],
    },
    Property {
        key: &'a str,
        value: &'a str,
    },
}

pub(crate) type Sink<'a> = &'a mut dyn FnMut(Entry);

pub(crate) trait Container: Send {
    /// Reports the topics and their counts, if the file was closed and so has a list of them.
    fn read_index(&mut self, sink: Sink) -> Result<()>;

    /// Reports the block at `position`, which is 0 for the first. Gives the position of the next,
    /// which is greater, or `None` at the end.
    fn read_block(&mut self, position: u64, sink: Sink) -> Result<Option<u64>>;
}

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
            b"SQLite format 3\0" => return Ok(Self::Sqlite),
            [b'N', b'I', b'1', b'0', ..] => return Ok(Self::Oni),
            [] => "is empty",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "is compressed as a whole; unpack it with `zstd -d`",
            _ => "is not a recording; give an MCAP, .bag, .db3 or .oni file, or a folder",
        };
        Err(input.invalid(cause))
    }
}

pub(crate) fn open(path: &Path, warnings: &Warnings) -> Result<Box<dyn Container>> {
    let mut input = Input::open(path, warnings)?;
    Ok(match FileKind::of(&mut input)? {
        FileKind::Mcap => Box::new(McapFile::new(input)),
        FileKind::RosBag => Box::new(rosbag::BagFile::open(input)?),
        FileKind::Sqlite => Box::new(sqlite::Database::open(input, path)?),
        FileKind::Oni => return Err(input.invalid("is an .oni file among bags; open it alone")),
    })
}
