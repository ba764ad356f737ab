//! Files that hold messages on topics. Each is read block by block, from any block on, and gives
//! all that is whole of a file that was cut short.

mod input;
mod mcap;

pub(crate) use self::input::Input;
pub(crate) use self::mcap::{MAGIC as MCAP_MAGIC, McapFile};
use crate::error::Result;

/// What a container holds.
pub(crate) enum Entry<'a> {
    Topic { id: u32, name: &'a str, message_type: &'a str },
    Count { topic: u32, messages: u64 },
    Message { topic: u32, sequence: u32, logged_ns: u64, data: &'a [u8] },
    Attachment { name: &'a str, data: &'a [u8] },
    Property { key: &'a str, value: &'a str },
}

pub(crate) type Sink<'a> = &'a mut dyn FnMut(Entry);

pub(crate) trait Container: Send {
    /// Reports the topics and their counts, if the file was closed and so has a list of them.
    fn read_index(&mut self, sink: Sink) -> Result<()>;

    /// Reports the block at `position`, which is 0 for the first. Gives the position of the next,
    /// which is greater, or `None` at the end.
    fn read_block(&mut self, position: u64, sink: Sink) -> Result<Option<u64>>;
}
