//! Each camera's frames from a bag that all of them share.
//!
//! Every camera has its own read position in the bag, so it does not matter how far apart their
//! frames lie, and nothing piles up while one is silent. Recent blocks are cached, so that cameras
//! which run in step read and decompress each block once.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use pedway_core::{Camera, Timestamp};

use super::catalogue::Catalogue;
use super::files::{BagFiles, BlockAddress};
use super::message::MessageReader;
use super::realsense::{self, FrameTimes};
use super::vendor;
use crate::container::StoredFile;
use crate::decode::OrbbecFormat;
use crate::error::{Result, invalid};
use crate::feed::{CameraMetadata, Feed, StoredFrame};
use crate::frame::Content;
use crate::warnings::Warnings;

/// Bytes of recent blocks that are kept for each camera: six raw VGA frames.
const KEPT_BYTES_PER_CAMERA: usize = 4 << 20;

/// What a block without frames counts as, so that their number is bounded too.
const BLOCK_OVERHEAD_BYTES: usize = 1024;

struct Block {
    /// The block's messages, each with the index of its camera's topic and its time of logging.
    messages: Vec<(usize, u64, Message)>,
    bytes: usize,
    next: Option<BlockAddress>,
}

enum Message {
    Image(StoredFrame),
    /// The times of the image that was logged at the same instant.
    Times(FrameTimes),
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
        let (mut messages, mut bytes) = (Vec::new(), BLOCK_OVERHEAD_BYTES);
        let next = self.files.read_block(address, &mut |name, kind, logged_ns, message| {
            let is_described = |topic: &String| realsense::describes_frames_of(name, topic);
            if let Some(topic) = self.topics.iter().position(is_described) {
                let times = FrameTimes::parse(kind, message).map(Message::Times);
                messages.extend(times.map(|times| (topic, logged_ns, times)));
            }
            let Some(topic) = self.topics.iter().position(|wanted| wanted == name) else { return };
            // The stamp is when the frame was taken, but some publishers leave it empty.
            let stamp = MessageReader::after_header(kind, message).map(|(stamp, _)| stamp);
            let logged = Timestamp::from_micros((logged_ns / 1000).cast_signed());
            let time = stamp.filter(|stamp| stamp.micros() != 0).unwrap_or(logged);
            let content = match &self.formats[topic] {
                Some(format) => Content::Orbbec(Arc::clone(format), kind, message.to_vec()),
                None => Content::Ros(kind, message.to_vec()),
            };
            // A viewer logs the time since it began, or the stamp again.
            let logged = (!vendor::is_depth(name)).then_some(logged);
            let frame = StoredFrame { logged, ..StoredFrame::new(time, content) };
            messages.push((topic, logged_ns, Message::Image(frame)));
            bytes += message.len();
        })?;
        Ok(Block { messages, bytes, next })
    }
}

struct BagFeed {
    bag: Arc<Mutex<SharedBag>>,
    topic: usize,
    next: Option<BlockAddress>,
    /// This camera's frames from before `next`, each with its time of logging.
    ready: VecDeque<(u64, StoredFrame)>,
    /// The file that the last frame came from.
    part: usize,
    metadata: CameraMetadata,
    /// What is added to stamps, at first and now.
    clock_shifts_secs: [f64; 2],
}

impl BagFeed {
    fn take_in(&mut self, logged_ns: u64, message: &Message, part: usize) {
        let shift_secs = &mut self.clock_shifts_secs[1];
        match message {
            Message::Image(image) => {
                let time = image.time.plus_secs(*shift_secs);
                let begins_file = std::mem::replace(&mut self.part, part) != part;
                self.ready
                    .push_back((logged_ns, StoredFrame { time, begins_file, ..image.clone() }));
            }
            Message::Times(times) => {
                let Some((_, image)) = self.ready.back_mut().filter(|it| it.0 == logged_ns) else {
                    return;
                };
                // A later image without times of its own then keeps to these.
                *shift_secs += times.camera.secs_since(image.time);
                (image.time, image.logged) = (times.camera, Some(times.host));
            }
        }
    }
}

impl Feed for BagFeed {
    fn next_frame(&mut self) -> Result<Option<StoredFrame>> {
        let bag = Arc::clone(&self.bag);
        let mut bag = bag.lock().unwrap_or_else(PoisonError::into_inner);
        // An image's times may follow it, but come before the next image.
        while let Some(address) = self.next.filter(|_| self.ready.len() < 2) {
            let block = bag.block(address)?;
            for (topic, logged_ns, message) in &block.messages {
                if *topic == self.topic {
                    self.take_in(*logged_ns, message, address.part);
                }
            }
            self.next = block.next;
        }
        Ok(self.ready.pop_front().map(|(_, frame)| frame))
    }

    fn rewind(&mut self) -> Result<()> {
        (self.next, self.part) = (Some(BlockAddress::default()), 0);
        self.clock_shifts_secs[1] = self.clock_shifts_secs[0];
        self.ready.clear();
        Ok(())
    }

    fn metadata(&self) -> CameraMetadata {
        self.metadata
    }
}

/// A feed for each of `cameras` from the bag whose files are `paths`.
pub(crate) fn feeds(
    paths: &[StoredFile],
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
        let clock_shifts_secs = [clock_shift_secs; 2];
        Box::new(BagFeed { bag, topic, next, ready, part: 0, metadata, clock_shifts_secs })
    };
    Ok(topics.iter().zip(cameras).enumerate().map(feed).collect())
}
