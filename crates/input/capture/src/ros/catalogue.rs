//! The depth topics of a bag, and what the bag says of their cameras.

use std::collections::BTreeMap;
use std::sync::Arc;

use pedway_core::Camera;

use super::files::{BagFiles, BlockAddress};
use super::lens::StoredLens;
use super::message::{ImageMessage, MessageRole, MessageType};
use super::topic::{is_rectified, raw_name, standard_topic, transports_of};
use super::vendor::{self, VendorMetadata};
use super::{orbbec, realsense};
use crate::container::StoredFile;
use crate::decode::OrbbecFormat;
use crate::error::{CaptureError, Result, not_a_recording, unsupported};
use crate::feed::CameraMetadata;
use crate::stored_site::unplaced_camera;
use crate::warnings::Warnings;

/// How much of a bag with no index is searched for further topics, once one has shown depth.
const SEARCH_NS: u64 = 3_000_000_000;

/// Drivers' names for the depth under a camera's own, in order of preference.
pub(super) const DEPTH_NAMES: [&str; 4] = ["image_raw", "image_rect_raw", "image_rect", "image"];

struct Topic {
    kind: MessageType,
    messages: Option<u64>,
    /// Its first and last block, if the index says.
    blocks: Option<[BlockAddress; 2]>,
    is_sampled: bool,
    is_depth: bool,
    /// The size of its first image. A compressed one does not state its size.
    size: Option<(usize, usize)>,
    is_metric: bool,
    /// The first message of a `CameraInfo` topic.
    sample: Vec<u8>,
}

pub(crate) struct Catalogue {
    paths: Vec<StoredFile>,
    topics: BTreeMap<String, Topic>,
    vendor: VendorMetadata,
    first_depth_ns: Option<u64>,
    latest_ns: u64,
    warnings: Warnings,
}

impl Catalogue {
    /// Reads until each topic that matters has shown a message. Those of `cameras`, or all if there
    /// are none, are searched for to the end.
    pub(crate) fn read(
        paths: &[StoredFile],
        cameras: &[Camera],
        warnings: &Warnings,
    ) -> Result<Self> {
        let mut catalogue = Self {
            paths: paths.to_vec(),
            topics: BTreeMap::new(),
            vendor: VendorMetadata::default(),
            first_depth_ns: None,
            latest_ns: 0,
            warnings: warnings.clone(),
        };
        let mut files = BagFiles::new(paths, warnings);
        let is_indexed = files.read_indexes(&mut |name, kind, messages, address| {
            catalogue
                .topic(name, kind)
                .into_iter()
                .for_each(|topic| topic.count(messages, address));
        })?;

        // The Orbbec viewer writes its lens last, so go straight to the blocks that matter.
        let mut addresses: Vec<BlockAddress> =
            catalogue.topics.values().flat_map(|t| t.blocks).flatten().collect();
        addresses.sort_unstable();
        addresses.dedup();
        for address in addresses {
            catalogue.sample(&mut files, address)?;
        }
        let mut next = Some(BlockAddress::default());
        while let Some(address) = next.filter(|_| !catalogue.is_complete(is_indexed, cameras)) {
            next = catalogue.sample(&mut files, address)?;
        }
        Ok(catalogue)
    }

    /// The entry of a topic that matters.
    fn topic(&mut self, name: &str, kind: MessageType) -> Option<&mut Topic> {
        let new = || Topic {
            kind,
            messages: None,
            blocks: None,
            is_sampled: false,
            is_depth: false,
            size: None,
            is_metric: false,
            sample: Vec::new(),
        };
        (kind.role != MessageRole::Other || vendor::is_metadata(name))
            .then(|| self.topics.entry(name.to_owned()).or_insert_with(new))
    }

    fn sample(
        &mut self,
        files: &mut BagFiles,
        address: BlockAddress,
    ) -> Result<Option<BlockAddress>> {
        files.read_block(address, &mut |name, kind, logged_ns, message| {
            self.latest_ns = logged_ns;
            if vendor::is_metadata(name) {
                self.vendor.read(name, kind, message);
            }
            let Some(topic) = self.topic(name, kind).filter(|topic| !topic.is_sampled) else {
                return;
            };
            let image = kind.is_image().then(|| ImageMessage::parse(kind, message));
            // A damaged image says nothing of its topic.
            topic.is_sampled = !matches!(image, Some(None));
            if kind.role == MessageRole::CameraInfo {
                topic.sample = message.to_vec();
            } else if let Some(image) = image.flatten().filter(|image| shows_depth(name, image)) {
                topic.is_depth = true;
                topic.size =
                    image.raw_layout.map(|raw_layout| (raw_layout.width, raw_layout.height));
                topic.is_metric = image.pixel_type() == "32FC1";
                self.first_depth_ns.get_or_insert(logged_ns);
                if name == orbbec::DEPTH_TOPIC && !self.vendor.orbbec.try_frame(&image) {
                    self.topic(name, kind).into_iter().for_each(|topic| topic.is_sampled = false);
                }
                if vendor::is_depth(name) {
                    self.vendor.read_first_image(name, image);
                }
            }
        })
    }

    fn is_complete(&self, is_indexed: bool, cameras: &[Camera]) -> bool {
        let is_settled = |topic: &Topic| topic.is_sampled || topic.messages == Some(0);
        if is_indexed && self.topics.values().all(is_settled) {
            return true;
        }
        let is_found = |camera: &Camera| {
            self.find(camera, cameras.len() == 1).is_some_and(|name| {
                camera.intrinsics.is_some() || self.info_topic(name).is_none_or(is_settled)
            })
        };
        let has_searched = self
            .first_depth_ns
            .is_some_and(|first| self.latest_ns.saturating_sub(first) > SEARCH_NS);
        has_searched
            && !self.vendor.orbbec.lacks_parameters()
            && !cameras.is_empty()
            && cameras.iter().all(is_found)
    }

    /// Whether this is a viewer's bag, which holds one camera and does not name it.
    pub(crate) fn is_from_a_viewer(&self) -> bool {
        self.depth_topics().any(vendor::is_depth)
    }

    /// The depth topics, with one for each stream in however many ways it was recorded.
    fn depth_topics(&self) -> impl Iterator<Item = &str> {
        let is_depth = |name: &String| self.topics.get(name).is_some_and(|topic| topic.is_depth);
        let is_preferred = move |name: &&str| {
            transports_of(raw_name(name)).find(is_depth).is_some_and(|best| best == *name)
        };
        self.topics.keys().map(String::as_str).filter(is_preferred)
    }

    /// A camera for each depth topic.
    pub(crate) fn cameras(&self) -> Result<Vec<Camera>> {
        let mut cameras: Vec<Camera> = Vec::new();
        for name in self.depth_topics() {
            let short = name.split_once("/depth/").map_or(name, |(camera, _)| camera);
            let mut camera = unplaced_camera(if vendor::is_depth(name) { "cam0" } else { short });
            if cameras.iter().any(|other| other.id == camera.id) {
                camera = unplaced_camera(&format!("cam{}{name}", cameras.len()));
            }
            camera.topic = (name != standard_topic(&camera.id)).then(|| name.to_owned());
            cameras.push(camera);
        }
        if cameras.is_empty() {
            let cause = "has no depth images (16UC1, mono16, 32FC1 or compressedDepth)";
            return Err(not_a_recording(&self.paths[0], cause));
        }
        Ok(cameras)
    }

    /// Finds a camera's topic. `is_alone` says that no other camera looks in this bag; a viewer's
    /// topic, which names no camera, is then this one's.
    fn find(&self, camera: &Camera, is_alone: bool) -> Option<&str> {
        let stems = match &camera.topic {
            Some(topic) => vec![format!("/{}", topic.trim_start_matches('/'))],
            None => DEPTH_NAMES.map(|name| format!("/{}/depth/{name}", camera.id)).to_vec(),
        };
        let names = stems.iter().flat_map(|stem| transports_of(stem));
        let mut held = names.filter_map(|name| self.topics.get_key_value(&name));
        let named = held.find(|(_, topic)| topic.kind.is_image() && topic.messages != Some(0));
        let only = match self.depth_topics().collect::<Vec<_>>()[..] {
            [only] if is_alone && camera.topic.is_none() => Some(only),
            _ => None,
        };
        named.map(|(name, _)| name.as_str()).or(only.filter(|only| vendor::is_depth(only)))
    }

    pub(super) fn topic_of(&self, camera: &Camera, is_alone: bool) -> Result<&str> {
        self.find(camera, is_alone).ok_or_else(|| CaptureError::MissingTopic {
            path: self.paths[0].to_path_buf(),
            camera: camera.id.clone(),
            topic: camera.topic.clone().unwrap_or_else(|| standard_topic(&camera.id)),
            depth_topics: self.depth_topics().map(str::to_owned).collect(),
        })
    }

    /// How to decode a topic's frames, if they are an Orbbec's own and not standard images.
    pub(super) fn orbbec_format(&self, name: &str) -> Result<Option<Arc<OrbbecFormat>>> {
        let has_frames = self.topics.get(name).is_some_and(|topic| topic.is_depth);
        let format =
            (name == orbbec::DEPTH_TOPIC && has_frames).then(|| self.vendor.orbbec.format());
        let format = format.transpose().map_err(|cause| unsupported(&self.paths[0], cause))?;
        Ok(format.map(Arc::new))
    }

    fn info_topic(&self, depth_topic: &str) -> Option<&Topic> {
        match realsense::info_topics(depth_topic) {
            Some(names) => names.iter().find_map(|name| self.topics.get(name)),
            None => {
                let (stream, _) = raw_name(depth_topic).rsplit_once('/')?;
                self.topics.get(&format!("{stream}/camera_info"))
            }
        }
    }

    /// What the bag says of a depth topic's camera, and the seconds to add to its times.
    pub(super) fn describe(&self, name: &str, camera: &Camera) -> (CameraMetadata, f64) {
        let (topic, none) = (self.topics.get(name), VendorMetadata::default());
        let vendor = if vendor::is_depth(name) { &self.vendor } else { &none };
        let info = self.info_topic(name);
        let stored = info.and_then(|info| {
            StoredLens::parse(info.kind, &info.sample, is_rectified(raw_name(name)))
        });
        let stored =
            stored.as_ref().or(vendor.realsense.lens.as_ref()).map(Ok).or(vendor.orbbec.lens());
        let lens = stored.and_then(|stored| {
            let warn = |cause: &String| {
                if camera.intrinsics.is_none() {
                    let cause = format!("{name}: {cause}; give `intrinsics` in the site");
                    self.warnings.add(&self.paths[0], cause);
                }
            };
            let size = topic.and_then(|topic| topic.size);
            stored.map_err(str::to_owned).and_then(|it| it.to_lens(size)).inspect_err(warn).ok()
        });
        let metadata = CameraMetadata {
            lens,
            depth_unit_mm: vendor.depth_unit_mm(),
            is_metric: topic.is_some_and(|topic| topic.is_metric)
                || vendor.orbbec.holds_disparity(),
            mirrored: (name == orbbec::DEPTH_TOPIC).then_some(false),
            frames: topic.and_then(|topic| topic.messages),
            ..CameraMetadata::default()
        };
        (metadata, vendor.clock_shift_secs())
    }
}

impl Topic {
    fn count(&mut self, messages: Option<u64>, address: Option<BlockAddress>) {
        if let Some(messages) = messages {
            self.messages = Some(self.messages.unwrap_or(0).saturating_add(messages));
        }
        if let Some(address) = address {
            let [first, last] = self.blocks.unwrap_or([address; 2]);
            self.blocks = Some([first.min(address), last.max(address)]);
        }
    }
}

/// Whether a topic holds depth. Infrared images have 16 bits too, and only their names give them
/// away.
fn shows_depth(topic: &str, image: &ImageMessage) -> bool {
    let is_infrared = |word: &str| word == "ir" || word.starts_with("infra");
    let is_vendors = topic.contains("/sensor_")
        && ["/cam/", "/device_"].iter().any(|start| topic.starts_with(start));
    let name = topic.to_lowercase();
    // What stands before `/depth/` is the user's name for the camera.
    let stream = name.rsplit("/depth/").next().unwrap_or_default();
    let has_depth_pixels = matches!(image.pixel_type(), "16UC1" | "mono16" | "32FC1");
    vendor::is_depth(topic)
        || (has_depth_pixels
            && image.is_lossless()
            && !is_vendors
            && !stream.split(['/', '_']).any(is_infrared))
}
