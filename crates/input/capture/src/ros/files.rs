//! The files of one bag, read as a single series of blocks.

use std::collections::HashMap;

use super::message::MessageType;
use crate::container::{self, Container, Entry, MAX_RECORD_BYTES, StoredFile, decompress};
use crate::error::Result;
use crate::magic::ZSTD_MAGIC;
use crate::warnings::Warnings;

/// A block in one of a bag's files.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct BlockAddress {
    pub(super) part: usize,
    position: u64,
}

/// Takes a topic, its type, a number of its messages, and the block that holds them.
type CountSink<'a> = &'a mut dyn FnMut(&str, MessageType, Option<u64>, Option<BlockAddress>);

/// Takes a topic, its type, the nanoseconds at which a message was logged, and the message.
type MessageSink<'a> = &'a mut dyn FnMut(&str, MessageType, u64, &[u8]);

/// The files into which a bag was split, with their topics by name.
pub(super) struct BagFiles {
    paths: Vec<StoredFile>,
    open: Option<(usize, Box<dyn Container>)>,
    topics: HashMap<(usize, u32), (String, MessageType)>,
    decompressed: Vec<u8>,
    warnings: Warnings,
}

impl BagFiles {
    pub(super) fn new(paths: &[StoredFile], warnings: &Warnings) -> Self {
        let (paths, warnings) = (paths.to_vec(), warnings.clone());
        Self { paths, open: None, topics: HashMap::new(), decompressed: Vec::new(), warnings }
    }

    /// Reports the index of each file, and says whether every file has one.
    pub(super) fn read_indexes(&mut self, sink: CountSink) -> Result<bool> {
        let mut are_all_indexed = true;
        for (part, path) in self.paths.iter().enumerate() {
            let (mut ids, mut has_counts) = (Vec::new(), false);
            container::open(path, &self.warnings)?.read_index(&mut |entry| match entry {
                Entry::Topic { id, name, message_type, is_cdr } => {
                    self.topics.insert((part, id), topic(name, message_type, is_cdr));
                    ids.push(id);
                }
                Entry::Count { topic, messages, position } => {
                    has_counts = true;
                    if let Some((name, kind)) = self.topics.get(&(part, topic)) {
                        let address = position.map(|position| BlockAddress { part, position });
                        sink(name, *kind, Some(messages), address);
                    }
                }
                _ => {}
            })?;
            are_all_indexed &= !ids.is_empty();
            for (name, kind) in ids.iter().map(|&id| &self.topics[&(part, id)]) {
                sink(name, *kind, has_counts.then_some(0), None);
            }
        }
        Ok(are_all_indexed)
    }

    /// Reports the messages of one block, and gives the address of the next.
    pub(super) fn read_block(
        &mut self,
        address: BlockAddress,
        sink: MessageSink,
    ) -> Result<Option<BlockAddress>> {
        let BlockAddress { part, position } = address;
        let file = match self.open.take() {
            Some((open, file)) if open == part => file,
            _ => container::open(&self.paths[part], &self.warnings)?,
        };
        let (_, file) = self.open.insert((part, file));
        let next = file.read_block(position, &mut |entry| match entry {
            // The type is empty if damage took its definition, and then the index may have told.
            Entry::Topic { id, name, message_type, is_cdr } if !message_type.is_empty() => {
                self.topics.insert((part, id), topic(name, message_type, is_cdr));
            }
            Entry::Message { topic, logged_ns, mut data, .. } => {
                let Some((name, kind)) = self.topics.get(&(part, topic)) else { return };
                // rosbag2 can compress each message on its own.
                if kind.is_cdr && data.starts_with(ZSTD_MAGIC) {
                    decompress("zstd", data, MAX_RECORD_BYTES, &mut self.decompressed);
                    data = &self.decompressed;
                }
                sink(name, *kind, logged_ns, data);
            }
            _ => {}
        })?;
        let next_part =
            (part + 1 < self.paths.len()).then_some(BlockAddress { part: part + 1, position: 0 });
        Ok(next.map(|position| BlockAddress { part, position }).or(next_part))
    }
}

/// A topic's name and type. The name gets its leading slash, which ROS 1 lets a recorder leave out.
fn topic(name: &str, message_type: &str, is_cdr: bool) -> (String, MessageType) {
    (format!("/{}", name.trim_start_matches('/')), MessageType::named(message_type, is_cdr))
}
