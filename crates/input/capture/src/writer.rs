use std::path::{Path, PathBuf};

use pedway_core::{DepthImage, Site};

use crate::error::{Result, invalid};
use crate::folder::FolderWriter;
use crate::native::NativeWriter;
use crate::ros::RosWriter;
use crate::{Decoder, EncodedFrame, EncodedSet};

/// ROS 2 counts seconds from 1970 in 31 bits.
const ROS_MICROS: std::ops::Range<i64> = 0..(1 << 31) * 1_000_000;

/// Writes a recording as it goes, together with its site.
pub struct RecordingWriter {
    path: PathBuf,
    cameras: usize,
    format: Format,
    transcoder: Transcoder,
}

enum Format {
    Native(Box<NativeWriter>),
    Ros(Box<RosWriter>),
    Folder(FolderWriter),
}

impl RecordingWriter {
    /// Starts our own format if `path` ends in `.mcap`, and otherwise a folder of PNG files.
    /// A recording that is there already is replaced.
    pub fn create(path: &Path, site: &Site) -> Result<Self> {
        let format = if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("mcap")) {
            Format::Native(Box::new(NativeWriter::create(path, site)?))
        } else {
            Format::Folder(FolderWriter::create(path, site)?)
        };
        Ok(Self::new(path, site, format))
    }

    /// Starts an MCAP file of standard ROS 2 images, which Foxglove and ROS tools open.
    pub fn create_ros(path: &Path, site: &Site) -> Result<Self> {
        Ok(Self::new(path, site, Format::Ros(Box::new(RosWriter::create(path, site)?))))
    }

    fn new(path: &Path, site: &Site, format: Format) -> Self {
        let transcoder = Transcoder::default();
        Self { path: path.to_owned(), cameras: site.cameras.len(), format, transcoder }
    }

    /// Appends a set. In our own format it has reached the system when this returns, so it outlives
    /// the process. A frame that proves damaged is left out with a warning.
    pub fn write(&mut self, set: &EncodedSet) -> Result<()> {
        if set.frames.len() != self.cameras {
            let (found, expected) = (set.frames.len(), self.cameras);
            let cause = format!("a set has {found} frames, but the site has {expected} cameras");
            return Err(invalid(&self.path, cause));
        }
        match &mut self.format {
            Format::Native(writer) => writer.write(set, &mut self.transcoder),
            Format::Ros(_) if !ROS_MICROS.contains(&set.time.micros()) => {
                let cause = format!(
                    "ROS has no time for {}; shift all cameras with `time_offset_secs`",
                    set.time
                );
                Err(invalid(&self.path, cause))
            }
            Format::Ros(writer) => writer.write(set, &mut self.transcoder),
            Format::Folder(writer) => writer.write(set, &mut self.transcoder),
        }
    }

    /// The size of the recording so far.
    pub fn bytes_written(&self) -> u64 {
        match &self.format {
            Format::Native(writer) => writer.output.bytes_written(),
            Format::Ros(writer) => writer.output.bytes_written(),
            Format::Folder(writer) => writer.bytes_written,
        }
    }

    /// Frames that were left out because they proved damaged.
    pub fn damaged_frames(&self) -> u64 {
        self.transcoder.damaged_frames
    }

    /// Completes the recording. Dropping the writer does too, but hides errors.
    pub fn finish(self) -> Result<()> {
        match self.format {
            Format::Native(writer) => writer.output.finish(),
            Format::Ros(writer) => writer.output.finish(),
            Format::Folder(_) => Ok(()),
        }
    }
}

/// Turns frames in any form into what a writer needs.
#[derive(Default)]
pub(crate) struct Transcoder {
    decoder: Decoder,
    image: DepthImage,
    encoder: pedway_codec::Encoder,
    damaged_frames: u64,
}

impl Transcoder {
    /// `None` for a damaged frame.
    pub(crate) fn pixels(&mut self, frame: &EncodedFrame) -> Result<Option<&DepthImage>> {
        match self.decoder.decode(frame, &mut self.image) {
            Ok(()) => Ok(Some(&self.image)),
            Err(error) if error.is_damage() => {
                error.warn_unless_many(self.damaged_frames);
                self.damaged_frames += 1;
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Appends nothing for a damaged frame.
    pub(crate) fn compress(&mut self, frame: &EncodedFrame, out: &mut Vec<u8>) -> Result<()> {
        if self.pixels(frame)?.is_some() {
            self.encoder.encode(self.image.width(), self.image.height(), self.image.pixels(), out);
        }
        Ok(())
    }
}
