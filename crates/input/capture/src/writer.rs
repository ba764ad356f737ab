//! Writing a recording in any of the output formats.

use std::path::{Path, PathBuf};

use pedway_core::Site;

use crate::EncodedSet;
use crate::error::{Result, invalid};
use crate::folder::FolderWriter;
use crate::native::NativeWriter;
use crate::ros::RosWriter;
use crate::transcoder::Transcoder;

/// ROS 2 counts seconds from 1970 in 31 bits.
const ROS_MICROS: std::ops::Range<i64> = 0..(1 << 31) * 1_000_000;

/// Writes a recording as it goes, together with its site.
pub struct RecordingWriter {
    path: PathBuf,
    cameras: usize,
    format: FormatWriter,
    transcoder: Transcoder,
}

enum FormatWriter {
    Native(Box<NativeWriter>),
    Ros(Box<RosWriter>),
    Folder(FolderWriter),
}

impl RecordingWriter {
    /// Starts our own format if `path` ends in `.mcap`, and otherwise a folder of PNG files. A
    /// recording that is there already is replaced. Fails if the path cannot be written.
    pub fn create(path: &Path, site: &Site) -> Result<Self> {
        let format = if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("mcap")) {
            FormatWriter::Native(Box::new(NativeWriter::create(path, site)?))
        } else {
            FormatWriter::Folder(FolderWriter::create(path, site)?)
        };
        Ok(Self::new(path, site, format))
    }

    /// Starts an MCAP file of standard ROS 2 images, which Foxglove and ROS tools open. Fails if
    /// the path cannot be written.
    pub fn create_ros(path: &Path, site: &Site) -> Result<Self> {
        Ok(Self::new(path, site, FormatWriter::Ros(Box::new(RosWriter::create(path, site)?))))
    }

    fn new(path: &Path, site: &Site, format: FormatWriter) -> Self {
        let transcoder = Transcoder::default();
        Self { path: path.to_owned(), cameras: site.cameras.len(), format, transcoder }
    }

    /// Appends a set. In our own format it has reached the system when this returns, so it outlives
    /// the process. A frame that proves damaged is left out with a warning. Fails if writing does,
    /// the set does not fit the site or the format, or a frame is of the wrong kind.
    pub fn write(&mut self, set: &EncodedSet) -> Result<()> {
        if set.frames.len() != self.cameras {
            let (found, expected) = (set.frames.len(), self.cameras);
            let cause = format!("a set has {found} frames, but the site has {expected} cameras");
            return Err(invalid(&self.path, cause));
        }
        match &mut self.format {
            FormatWriter::Native(writer) => writer.write(set, &mut self.transcoder),
            FormatWriter::Ros(_) if !ROS_MICROS.contains(&set.time.micros()) => {
                let cause = format!(
                    "ROS has no time for {}; shift all cameras with `time_offset_secs`",
                    set.time
                );
                Err(invalid(&self.path, cause))
            }
            FormatWriter::Ros(writer) => writer.write(set, &mut self.transcoder),
            FormatWriter::Folder(writer) => writer.write(set, &mut self.transcoder),
        }
    }

    /// The size of the recording so far.
    pub fn bytes_written(&self) -> u64 {
        match &self.format {
            FormatWriter::Native(writer) => writer.output.bytes_written(),
            FormatWriter::Ros(writer) => writer.output.bytes_written(),
            FormatWriter::Folder(writer) => writer.bytes_written,
        }
    }

    /// Frames that were left out because they proved damaged.
    pub fn damaged_frames(&self) -> u64 {
        self.transcoder.damaged_frames
    }

    /// Completes the recording, and fails if its end cannot be written. Dropping the writer
    /// completes it too, but hides errors.
    pub fn finish(self) -> Result<()> {
        match self.format {
            FormatWriter::Native(writer) => writer.output.finish(),
            FormatWriter::Ros(writer) => writer.output.finish(),
            FormatWriter::Folder(_) => Ok(()),
        }
    }
}
