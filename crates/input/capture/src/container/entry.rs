//! The interface that MCAP, ROS 1 and SQLite files share.

use crate::error::Result;

/// One item that a container reports as it is read.
pub(crate) enum Entry<'a> {
    Topic {
        id: u32,
        name: &'a str,
        message_type: &'a str,
        /// Whether messages are serialized in CDR, as in ROS 2, rather than as in ROS 1.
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
