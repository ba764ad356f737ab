//! Each camera's frames from a bag that all of them share.
//!
//! Every camera has its own place in the bag, so it does not matter how far apart their frames
//! lie, and nothing piles up while one is silent. Recent blocks are kept, so that cameras which
//! run in step read and unpack each block once.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pedway_core::{Camera, Timestamp};

use super::Catalogue;
use super::message::{Fields, MessageType};
use crate::EncodedFrame;
use crate::container::{self, Container, Entry, MAX_RECORD_BYTES, expand};
use crate::error::{Result, invalid};
use crate::feed::{Facts, Feed};
use crate::frame::Content;
use crate::losses::Warnings;

/// Bytes of recent blocks that are kept for each camera: six raw VGA frames.
const KEPT_BYTES_PER_CAMERA: usize = 4 << 20;

/// What a block without frames counts as, so that their number is bounded too.
const BLOCK_OVERHEAD_BYTES: usize = 1024;

const ZSTD_MAGIC: [u8; 4] = [0x28, 0xB5, 0x2F, 0xFD];

/// A block in one of a bag's files.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    part: usize,
    position: u64,
}

/// Takes a topic, its type, a number of its messages, and the block that holds them.
type CountSink<'a> = &'a mut dyn FnMut(&str, MessageType, Option<u64>, Option<Place>);

/// Takes a topic, its type, the nanoseconds at which a message was logged, and the message.
type MessageSink<'a> = &'a mut dyn FnMut(&str, MessageType, u64, &[u8]);

/// The files into which a bag was split, with their topics by name.
pub(super) struct Parts {
    paths: Vec<PathBuf>,
    open: Option<(usize, Box<dyn Container>)>,
    topics: HashMap<(usize, u32), (String, MessageType)>,
    expanded: Vec<u8>,
    warnings: Warnings,
}

impl Parts {
    pub(super) fn new(paths: &[PathBuf], warnings: &Warnings) -> Self {
        let (paths, warnings) = (paths.to_vec(), warnings.clone());
        Self { paths, open: None, topics: HashMap::new(), expanded: Vec::new(), warnings }
    }

    /// Whether every part has an index.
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
                        let place = position.map(|position| Place { part, position });
                        sink(name, *kind, Some(messages), place);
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

    /// Gives the place of the next block.
    pub(super) fn read_block(&mut self, place: Place, sink: MessageSink) -> Result<Option<Place>> {
        let Place { part, position } = place;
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
                if kind.is_cdr && data.starts_with(&ZSTD_MAGIC) {
                    expand("zstd", data, MAX_RECORD_BYTES, &mut self.expanded);
                    data = &self.expanded;
                }
                sink(name, *kind, logged_ns, data);
            }
            _ => {}
        })?;
        let next_part =
            (part + 1 < self.paths.len()).then_some(Place { part: part + 1, position: 0 });
        Ok(next.map(|position| Place { part, position }).or(next_part))
    }
}

/// ROS 1 lets a topic be recorded without its leading slash.
fn topic(name: &str, message_type: &str, is_cdr: bool) -> (String, MessageType) {
    (format!("/{}", name.trim_start_matches('/')), MessageType::named(message_type, is_cdr))
}

struct Block {
    /// Each with the number of its topic.
    frames: Vec<(usize, Timestamp, EncodedFrame)>,
    bytes: usize,
    next: Option<Place>,
}

struct SharedBag {
    parts: Parts,
    topics: Vec<String>,
    kept: HashMap<Place, Block>,
    oldest_first: VecDeque<Place>,
    kept_bytes: usize,
}

impl SharedBag {
    fn block(&mut self, place: Place) -> Result<&Block> {
        if !self.kept.contains_key(&place) {
            while self.kept_bytes > KEPT_BYTES_PER_CAMERA * self.topics.len() {
                let oldest = self.oldest_first.pop_front().and_then(|old| self.kept.remove(&old));
                self.kept_bytes -= oldest.map_or(self.kept_bytes, |block| block.bytes);
            }
            let block = self.read(place)?;
            self.kept_bytes += block.bytes;
            self.oldest_first.push_back(place);
            self.kept.insert(place, block);
        }
        Ok(&self.kept[&place])
    }

    fn read(&mut self, place: Place) -> Result<Block> {
        let (mut frames, mut bytes) = (Vec::new(), BLOCK_OVERHEAD_BYTES);
        let next = self.parts.read_block(place, &mut |name, kind, logged_ns, message| {
            let Some(topic) = self.topics.iter().position(|wanted| wanted == name) else { return };
            // The stamp is when the frame was taken, but some publishers leave it empty.
            let stamp = Fields::after_header(kind, message).map(|(stamp, _)| stamp);
            let logged = Timestamp::from_micros((logged_ns / 1000).cast_signed());
            let time = stamp.filter(|stamp| stamp.micros() != 0).unwrap_or(logged);
            frames.push((topic, time, Content::Ros(kind, message.to_vec()).into_frame()));
            bytes += message.len();
        })?;
        Ok(Block { frames, bytes, next })
    }
}

struct BagFeed {
    bag: Arc<Mutex<SharedBag>>,
    topic: usize,
    next: Option<Place>,
    /// This camera's frames of the block before `next`.
    ready: VecDeque<(Timestamp, EncodedFrame)>,
    facts: Facts,
    clock_shift_secs: f64,
}

impl Feed for BagFeed {
    fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>> {
        let mut bag = self.bag.lock().unwrap_or_else(PoisonError::into_inner);
        while let Some(place) = self.next.filter(|_| self.ready.is_empty()) {
            let block = bag.block(place)?;
            for (_, time, frame) in block.frames.iter().filter(|(topic, ..)| *topic == self.topic) {
                self.ready.push_back((time.plus_secs(self.clock_shift_secs), frame.clone()));
            }
            self.next = block.next;
        }
        Ok(self.ready.pop_front())
    }

    fn rewind(&mut self) -> Result<()> {
        self.next = Some(Place::default());
        self.ready.clear();
        Ok(())
    }

    fn facts(&self) -> Facts {
        self.facts
    }
}

/// A feed for each of `cameras` from the bag whose files are `paths`.
pub(crate) fn feeds(
    paths: &[PathBuf],
    cameras: &[Camera],
    warnings: &Warnings,
) -> Result<Vec<Box<dyn Feed>>> {
    let catalogue = Catalogue::read(paths, cameras, warnings)?;
    let names = cameras.iter().map(|camera| catalogue.topic_of(camera, cameras.len() == 1));
    let topics: Vec<String> = names.map(|name| name.map(str::to_owned)).collect::<Result<_>>()?;
    for (later, topic) in topics.iter().enumerate() {
        if let Some(earlier) = topics[..later].iter().position(|other| other == topic) {
            let [a, b] = [earlier, later].map(|camera| &cameras[camera].id);
            let cause = format!(
                "cameras {a:?} and {b:?} would both be {topic}; give each its own `topic` or `file`"
            );
            return Err(invalid(&paths[0], cause));
        }
    }
    let mut parts = Parts::new(paths, warnings);
    parts.read_indexes(&mut |_, _, _, _| {})?;
    let (kept, oldest_first) = Default::default();
    let bag = SharedBag { parts, topics: topics.clone(), kept, oldest_first, kept_bytes: 0 };
    let bag = Arc::new(Mutex::new(bag));
    let feed = |(topic, (name, camera)): (usize, (&String, &Camera))| -> Box<dyn Feed> {
        let (facts, clock_shift_secs) = catalogue.describe(name, camera);
        let (bag, next, ready) = (Arc::clone(&bag), Some(Place::default()), VecDeque::new());
        Box::new(BagFeed { bag, topic, next, ready, facts, clock_shift_secs })
    };
    Ok(topics.iter().zip(cameras).enumerate().map(feed).collect())
}
