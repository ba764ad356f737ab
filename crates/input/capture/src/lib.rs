//! Recordings and frame-set assembly.
//!
//! A [`Recording`] yields frame sets without decoding them, so that one thread can read while
//! others decode. `docs/recordings.md` describes the formats.
//!
//! ```
//! use pedway_capture::{Decoder, EncodedSet, Recording, RecordingWriter};
//! use pedway_core::{DepthImage, Site, Timestamp};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("evening.mcap");
//! let site = Site::glow();
//!
//! let mut writer = RecordingWriter::create(&path, &site)?;
//! let frames = vec![Some(DepthImage::blank(640, 480).into()); site.cameras.len()];
//! writer.write(&EncodedSet { index: 0, time: Timestamp::UNTIMED_START, frames })?;
//! writer.finish()?;
//!
//! let mut recording = Recording::open(&path, None)?;
//! assert_eq!(recording.site(), &site);
//! let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
//! while let Some(set) = recording.next_set()? {
//!     for frame in set.frames.iter().flatten() {
//!         decoder.decode(frame, &mut image)?;
//!         assert_eq!(image.width(), 640);
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod byte_order;
mod bytes;
mod container;
mod decode;
mod depth_check;
mod error;
mod feed;
mod feed_reader;
mod folder;
mod frame;
mod layout;
mod listing;
mod losses;
mod magic;
mod native;
mod oni;
mod overview;
mod recording;
mod ros;
mod stored_site;
mod timing;
mod transcoder;
mod warnings;
mod writer;

pub use assemble::{Assembler, measure_fps};
pub use decode::{DecodeError, DecodeErrorKind, Decoder};
#[doc(hidden)]
pub use depth_check::DepthChecks;
pub use error::CaptureError;
pub use frame::{EncodedFrame, EncodedSet};
pub use losses::{CameraLosses, Losses};
pub use overview::{CameraOverview, Gap, Overview};
pub use recording::Recording;
#[doc(hidden)]
pub use ros::live as live_ros;
pub use writer::RecordingWriter;
