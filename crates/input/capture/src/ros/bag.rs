//! Each camera's frames from a bag that all of them share.
//!
//! Every camera has its own read position in the bag, so it does not matter how far apart their
//! frames lie, and nothing piles up while one is silent. Recent blocks are cached, so that cameras
//! which run in step read and decompress each block once.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pedway_core::{Camera, Timestamp};

use super::catalogue::Catalogue;
use super::files::{BagFiles, BlockAddress};
use super::message::MessageReader;
use crate::EncodedFrame;
use crate::decode::OrbbecFormat;
use crate::error::{Result, invalid};
use crate::feed::{CameraMetadata, Feed};
use crate::frame::Content;
use crate::warnings::Warnings;

/// Bytes of recent blocks that are kept for each camera: six raw VGA frames.
const KEPT_BYTES_PER_CAMERA: usize = 4 << 20;

/// What a block without frames counts as, so that their number is bounded too.
const BLOCK_OVERHEAD_BYTES: usize = 1024;

struct Block {
    /// The block's frames, each with the index of its topic and its time.
    frames: Vec<(usize, Timestamp, EncodedFrame)>,
    bytes: usize,
    next: Option<BlockAddress>,
}

struct SharedBag {
    files: BagFiles,
    topics: Vec<String>,
    /// For each topic, how to decode it if it is an Orbbec's own.
    formats: Vec<Option<Arc<OrbbecFormat>>>,
    kept: HashMap<BlockAddress, Block>,
    oldest_first: VecDeque<BlockAddress>,
    kept_bytes: usize,
}

impl SharedBag {
    fn block(&mut self, address: BlockAddress) -> Result<&Block> {
        if !self.kept.contains_key(&address) {
            while self.kept_bytes > KEPT_BYTES_PER_CAMERA * self.topics.len() {
                let oldest = self.oldest_first.pop_front().and_then(|old| self.kept.remove(&old));
                self.kept_bytes -= oldest.map_or(self.kept_bytes, |block| block.bytes);
            }
            let block = self.read(address)?;
            self.kept_bytes += block.bytes;
            self.oldest_first.push_back(address);
            self.kept.insert(address, block);
        }
        Ok(&self.kept[&address])
    }

    fn read(&mut self, address: BlockAddress) -> Result<Block> {
        let (mut frames, mut bytes) = (Vec::new(), BLOCK_OVERHEAD_BYTES);
        let next = self.files.read_block(address, &mut |name, kind, logged_ns, message| {
            let Some(topic) = self.topics.iter().position(|wanted| wanted == name) else { return };
            // The stamp is when the frame was taken, but some publishers leave it empty.
            let stamp = MessageReader::after_header(kind, message).map(|(stamp, _)| stamp);
            let logged = Timestamp::from_micros((logged_ns / 1000).cast_signed());
            let time = stamp.filter(|stamp| stamp.micros() != 0).unwrap_or(logged);
            let content = match &self.formats[topic] {
                Some(format) => Content::Orbbec(Arc::clone(format), kind, message.to_vec()),
                None => Content::Ros(kind, message.to_vec()),
            };
            frames.push((topic, time, content.into_frame()));
            bytes += message.len();
        })?;
        Ok(Block { frames, bytes, next })
    }
}

struct BagFeed {
    bag: Arc<Mutex<SharedBag>>,
    topic: usize,
    next: Option<BlockAddress>,
    /// This camera's frames of the block before `next`.
    ready: VecDeque<(Timestamp, EncodedFrame)>,
    metadata: CameraMetadata,
    clock_shift_secs: f64,
}

impl Feed for BagFeed {
    fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>> {
        let mut bag = self.bag.lock().unwrap_or_else(PoisonError::into_inner);
        while let Some(address) = self.next.filter(|_| self.ready.is_empty()) {
            let block = bag.block(address)?;
            for (_, time, frame) in block.frames.iter().filter(|(topic, ..)| *topic == self.topic) {
                self.ready.push_back((time.plus_secs(self.clock_shift_secs), frame.clone()));
            }
            self.next = block.next;
        }
        Ok(self.ready.pop_front())
    }

    fn rewind(&mut self) -> Result<()> {
        self.next = Some(BlockAddress::default());
        self.ready.clear();
        Ok(())
    }

    fn metadata(&self) -> CameraMetadata {
        self.metadata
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
    let formats = topics.iter().map(|name| catalogue.orbbec_format(name)).collect::<Result<_>>()?;
    let mut files = BagFiles::new(paths, warnings);
    files.read_indexes(&mut |_, _, _, _| {})?;
    let (kept, oldest_first) = Default::default();
    let bag =
        SharedBag { files, topics: topics.clone(), formats, kept, oldest_first, kept_bytes: 0 };
    let bag = Arc::new(Mutex::new(bag));
    let feed = |(topic, (name, camera)): (usize, (&String, &Camera))| -> Box<dyn Feed> {
        let (metadata, clock_shift_secs) = catalogue.describe(name, camera);
        let (bag, next, ready) = (Arc::clone(&bag), Some(BlockAddress::default()), VecDeque::new());
        Box::new(BagFeed { bag, topic, next, ready, metadata, clock_shift_secs })
    };
    Ok(topics.iter().zip(cameras).enumerate().map(feed).collect())
}
