//! Recordings with a folder of images for each camera.

mod names;
mod timestamps;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;

pub(crate) use self::names::natural_order;
use self::names::{ImageNames, is_image};
use self::timestamps::{TIMESTAMPS_FILE, Timestamps};
pub(crate) use self::write::FolderWriter;
use crate::EncodedFrame;
use crate::error::{Result, invalid};
use crate::feed::{CameraMetadata, Feed};
use crate::frame::Content;
use crate::magic::is_png;
use crate::warnings::Warnings;

pub(crate) fn holds_images(folder: &Path) -> bool {
    any_image(folder).is_some()
}

/// Whether a folder's images are PNGs of up to 8 bits, such as the figures of a replay, and so no
/// depth.
pub(crate) fn holds_8_bit_images(folder: &Path) -> bool {
    // A PNG file's header ends with its bits a sample.
    let mut header = [0; 25];
    let read = any_image(folder).map(|path| File::open(path)?.read_exact(&mut header));
    matches!(read, Some(Ok(()))) && is_png(&header) && matches!(header, [.., 1..=8])
}

fn any_image(folder: &Path) -> Option<PathBuf> {
    let mut entries = std::fs::read_dir(folder).ok()?.flatten();
    Some(entries.find(|entry| entry.file_name().to_str().is_some_and(is_image))?.path())
}

/// Reads the images of one camera's folder in order.
pub(crate) struct ImageFeed {
    folder: PathBuf,
    names: ImageNames,
    timestamps: Option<Timestamps>,
    fps: f64,
    frames_read: u64,
}

impl ImageFeed {
    pub(crate) fn open(folder: &Path, fps: f64, warnings: &Warnings) -> Result<Self> {
        let mut names = ImageNames::list(folder)?;
        if names.len() == 0 && !folder.join(TIMESTAMPS_FILE).exists() {
            return Err(invalid(folder, "holds no PNG, PGM or TIFF file; put the camera's here"));
        }
        if let Some([a, b]) = names.ambiguous_pair() {
            let cause = format!("{a} is read before {b}; give the names equally many decimals");
            warnings.add(folder, cause);
        }
        let timestamps = Timestamps::open(&folder.join(TIMESTAMPS_FILE), &mut names, warnings)?;
        Ok(Self { folder: folder.to_owned(), names, timestamps, fps, frames_read: 0 })
    }
}

impl Feed for ImageFeed {
    fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>> {
        while let Some(name) = self.names.next()? {
            let time = match &mut self.timestamps {
                Some(timestamps) => timestamps.time_of(&name)?,
                None => Some(Timestamp::of_untimed_frame(self.frames_read, self.fps)),
            };
            self.frames_read += 1;
            if let Some(time) = time {
                return Ok(Some((time, Content::File(self.folder.join(name)).into_frame())));
            }
        }
        Ok(None)
    }

    fn rewind(&mut self) -> Result<()> {
        self.frames_read = 0;
        self.names.rewind();
        self.timestamps.as_mut().map_or(Ok(()), Timestamps::rewind)
    }

    fn metadata(&self) -> CameraMetadata {
        CameraMetadata {
            frames: Some(self.names.len()),
            is_untimed: self.timestamps.is_none(),
            ..CameraMetadata::default()
        }
    }
}
