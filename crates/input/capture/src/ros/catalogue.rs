//! The depth topics of a bag, and what the bag says of their cameras.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pedway_core::Camera;

use super::bag::{Parts, Place};
use super::lens::StoredLens;
use super::message::{ImageMessage, MessageType, Role};
use super::standard_topic;
use super::vendor::{self, VendorNotes};
use crate::error::{Result, invalid};
use crate::feed::Facts;
use crate::losses::Warnings;
use crate::stored_site::unplaced_camera;

/// How much of a bag with no index is searched for further topics, once one has shown depth.
const SEARCH_NS: u64 = 3_000_000_000;

/// Drivers' names for the depth under a camera's own, in order of preference.
const DEPTH_NAMES: [&str; 4] = ["image_raw", "image_rect_raw", "image_rect", "image"];

/// The endings under which `image_transport` publishes one stream, in order of preference.
const TRANSPORTS: [&str; 3] = ["", "/compressedDepth", "/compressed"];

struct Topic {
    kind: MessageType,
    messages: Option<u64>,
    /// Its first and last block, if the index says.
    blocks: Option<[Place; 2]>,
    is_sampled: bool,
    is_depth: bool,
    /// Of its first image. A compressed one does not state its size.
    size: Option<(usize, usize)>,
    is_metric: bool,
    /// The first message of a `CameraInfo` topic.
    sample: Vec<u8>,
}

pub(crate) struct Catalogue {
    paths: Vec<PathBuf>,
    topics: BTreeMap<String, Topic>,
    vendor: VendorNotes,
    first_depth_ns: Option<u64>,
    latest_ns: u64,
    warnings: Warnings,
}

impl Catalogue {
    /// Reads until each topic that matters has shown a message. Those of `cameras`, or all if there
    /// are none, are searched for to the end.
    pub(crate) fn read(paths: &[PathBuf], cameras: &[Camera], warnings: &Warnings) -> Result<Self> {
        let mut catalogue = Self {
            paths: paths.to_vec(),
            topics: BTreeMap::new(),
            vendor: VendorNotes::default(),
            first_depth_ns: None,
            latest_ns: 0,
            warnings: warnings.clone(),
        };
        let mut parts = Parts::new(paths, warnings);
        let is_indexed = parts.read_indexes(&mut |name, kind, messages, place| {
            catalogue.topic(name, kind).into_iter().for_each(|topic| topic.count(messages, place));
        })?;

        // The Orbbec viewer writes its lens last, so go straight to the blocks that matter.
        let mut places: Vec<Place> =
            catalogue.topics.values().flat_map(|t| t.blocks).flatten().collect();
        places.sort_unstable();
        places.dedup();
        for place in places {
            catalogue.sample(&mut parts, place)?;
        }
        let mut next = Some(Place::default());
        while let Some(place) = next.filter(|_| !catalogue.is_complete(is_indexed, cameras)) {
            next = catalogue.sample(&mut parts, place)?;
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
        (kind.role != Role::Other || vendor::is_note(name))
            .then(|| self.topics.entry(name.to_owned()).or_insert_with(new))
    }

    fn sample(&mut self, parts: &mut Parts, place: Place) -> Result<Option<Place>> {
        parts.read_block(place, &mut |name, kind, logged_ns, message| {
            self.latest_ns = logged_ns;
            if vendor::is_note(name) {
                self.vendor.read(name, kind, message);
            }
            let Some(topic) = self.topic(name, kind).filter(|topic| !topic.is_sampled) else {
                return;
            };
            let image = kind.is_image().then(|| ImageMessage::parse(kind, message));
            // A damaged image says nothing of its topic.
            topic.is_sampled = !matches!(image, Some(None));
            if kind.role == Role::CameraInfo {
                topic.sample = message.to_vec();
            } else if let Some(image) = image.flatten().filter(|image| shows_depth(name, image)) {
                topic.is_depth = true;
                topic.size = image.picture.map(|picture| (picture.width, picture.height));
                topic.is_metric = image.pixel_type() == "32FC1";
                self.first_depth_ns.get_or_insert(logged_ns);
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
        has_searched && !cameras.is_empty() && cameras.iter().all(is_found)
    }

    /// Whether this is a viewer's bag, which holds one camera and does not name it.
    pub(crate) fn is_from_a_viewer(&self) -> bool {
        self.depth_topics().any(vendor::is_depth)
    }

    /// One for each stream, in however many ways it was recorded.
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
            return Err(invalid(&self.paths[0], cause));
        }
        Ok(cameras)
    }

    /// `is_alone` says that no other camera looks in this bag. A viewer's topic, which names no
    /// camera, is then this one's.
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
        let name = self.find(camera, is_alone).ok_or_else(|| {
            let wanted = camera.topic.clone().unwrap_or_else(|| standard_topic(&camera.id));
            let (id, held) = (&camera.id, self.depth_topics().collect::<Vec<_>>());
            let cause = format!(
                "has no images on {wanted} for camera {id:?}; its depth topics are {held:?}, so \
                 give the camera one of those as its `topic` in the site"
            );
            invalid(&self.paths[0], cause)
        })?;
        if name == vendor::ORBBEC_DEPTH && self.vendor.holds_disparity {
            let cause = "holds disparity, not depth; record with the camera's hardware \
                         disparity-to-depth switched on";
            return Err(invalid(&self.paths[0], cause));
        }
        Ok(name)
    }

    fn info_topic(&self, depth_topic: &str) -> Option<&Topic> {
        let name = match depth_topic.strip_suffix("/image/data") {
            Some(stream) => format!("{stream}/info/camera_info"),
            None => format!("{}/camera_info", raw_name(depth_topic).rsplit_once('/')?.0),
        };
        self.topics.get(&name)
    }

    /// The facts of a depth topic, and the seconds to add to its times.
    pub(super) fn describe(&self, name: &str, camera: &Camera) -> (Facts, f64) {
        const REMEDY: &str = "give `intrinsics` in the site";
        let (topic, none) = (self.topics.get(name), VendorNotes::default());
        let vendor = if vendor::is_depth(name) { &self.vendor } else { &none };
        let info = self.info_topic(name);
        let lens = info
            .and_then(|info| StoredLens::parse(info.kind, &info.sample, name.contains("_rect")));
        let lens = lens.as_ref().or(vendor.lens.as_ref()).filter(|_| camera.intrinsics.is_none());
        let warn = |cause: String| self.warnings.add(&self.paths[0], format!("{name}: {cause}"));
        let intrinsics = lens.and_then(|lens| {
            let unknown =
                |model: &&str| warn(format!("the lens model {model:?} is not known; {REMEDY}"));
            let (intrinsics, error_px) = lens.to_intrinsics().inspect_err(unknown).ok()?;
            let (width, height) = (intrinsics.width, intrinsics.height);
            let size = topic.and_then(|topic| topic.size);
            if width == 0 || height == 0 || size.is_some_and(|size| size != (width, height)) {
                warn(format!("its lens is for {width}x{height} images, and is not used; {REMEDY}"));
                return None;
            }
            if error_px > 1.0 {
                warn(format!("five distortion terms fit its lens only to {error_px:.1} pixels"));
            }
            Some(intrinsics)
        });
        let facts = Facts {
            intrinsics,
            depth_unit_mm: vendor.depth_unit_mm(),
            is_metric: topic.is_some_and(|topic| topic.is_metric),
            mirrored: vendor.mirrored,
            frames: topic.and_then(|topic| topic.messages),
            is_untimed: false,
        };
        (facts, vendor.clock_shift_secs())
    }
}

impl Topic {
    fn count(&mut self, messages: Option<u64>, place: Option<Place>) {
        if let Some(messages) = messages {
            self.messages = Some(self.messages.unwrap_or(0).saturating_add(messages));
        }
        if let Some(place) = place {
            let [first, last] = self.blocks.unwrap_or([place; 2]);
            self.blocks = Some([first.min(place), last.max(place)]);
        }
    }
}

fn transports_of(raw_name: &str) -> impl Iterator<Item = String> {
    TRANSPORTS.iter().map(move |end| format!("{raw_name}{end}"))
}

fn raw_name(topic: &str) -> &str {
    TRANSPORTS[1..].iter().find_map(|end| topic.strip_suffix(end)).unwrap_or(topic)
}

/// Infrared images have 16 bits too, and only their names give them away.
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
