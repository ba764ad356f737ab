//! Frames as they are stored or sent, before decoding.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pedway_core::{Camera, DepthImage, Timestamp};

use crate::decode::OrbbecFormat;
use crate::ros::MessageType;

/// What the cameras of a site saw at one moment.
#[derive(Clone, Debug)]
pub struct EncodedSet {
    /// The number of the set, counted from 0.
    pub index: u64,
    /// The middle of the cameras' exposures.
    pub time: Timestamp,
    /// One frame for each of the site's cameras, in their order; `None` where one delivered
    /// nothing.
    pub frames: Vec<Option<EncodedFrame>>,
}

/// One camera's frame in whichever form it came. Clones share their bytes.
#[derive(Clone)]
pub struct EncodedFrame {
    pub(crate) content: Arc<Content>,
    pub(crate) origin: Option<Arc<Origin>>,
    /// When the camera took it, if a recording or an assembler was told.
    pub(crate) time: Option<Timestamp>,
}

pub(crate) enum Content {
    Pixels(DepthImage),
    /// A frame as `pedway_codec` compresses it.
    Wire(Vec<u8>),
    /// An image file, which is left for the decoding thread to read.
    File(PathBuf),
    /// A whole image message.
    Ros(MessageType, Vec<u8>),
    /// A whole image message of an Orbbec bag.
    Orbbec(Arc<OrbbecFormat>, MessageType, Vec<u8>),
    Oni(OniFormat, Vec<u8>),
    /// Any of those, with the two bytes of each pixel the wrong way round.
    Swapped(Arc<Self>),
}

/// The codec and the size of an OpenNI frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct OniFormat {
    pub(crate) codec: [u8; 4],
    pub(crate) width: usize,
    pub(crate) height: usize,
}

/// What a frame is called in errors, and the size that it must have.
pub(crate) struct Origin {
    name: String,
    pub(crate) size: Option<(usize, usize)>,
}

impl Origin {
    pub(crate) fn new(camera: &Camera, recording: Option<&Path>) -> Arc<Self> {
        let file = recording.map(|path| format!("{}, ", path.display())).unwrap_or_default();
        let size = camera.intrinsics.map(|lens| (lens.width, lens.height));
        Arc::new(Self { name: format!("{file}camera {:?}", camera.id), size })
    }
}

impl EncodedFrame {
    /// A frame as `pedway_codec::Encoder` wrote it. Decoding checks it.
    pub fn from_wire(bytes: Vec<u8>) -> Self {
        Content::Wire(bytes).into_frame()
    }

    /// Makes errors name `camera`, and decoding refuse any size but that of its intrinsics.
    #[must_use]
    pub fn of_camera(self, camera: &Camera) -> Self {
        Self { origin: Some(Origin::new(camera, None)), ..self }
    }

    pub(crate) fn name(&self) -> String {
        if let Content::File(path) = &*self.content {
            return path.display().to_string();
        }
        let origin = self.origin.as_ref().map_or("a frame", |origin| &origin.name);
        self.time.map_or_else(|| origin.to_owned(), |time| format!("{origin} at {time}"))
    }
}

impl Content {
    pub(crate) fn into_frame(self) -> EncodedFrame {
        EncodedFrame { content: Arc::new(self), origin: None, time: None }
    }
}

impl From<DepthImage> for EncodedFrame {
    /// Keeps the pixels as they are, until a writer needs them compressed.
    fn from(image: DepthImage) -> Self {
        Content::Pixels(image).into_frame()
    }
}

impl fmt::Debug for EncodedFrame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EncodedFrame({})", self.name())
    }
}
