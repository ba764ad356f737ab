//! Recordings with a folder of images for each camera.

mod kinds;
mod name_clock;
mod names;
mod series;
mod timestamps;
mod write;

use std::path::{Path, PathBuf};

use pedway_core::Timestamp;

pub(crate) use self::kinds::{ImageKind, holds_8_bit_images, holds_images, holds_pictures};
use self::name_clock::{NameClock, Reading, restarted_count};
use self::names::ImageNames;
pub(crate) use self::names::natural_order;
use self::series::{Selection, several_series};
use self::timestamps::{TIMESTAMPS_FILE, Timestamps};
pub(crate) use self::write::FolderWriter;
use crate::error::{Result, invalid};
use crate::feed::{CameraMetadata, Feed, StoredFrame, TimeSource};
use crate::frame::Content;
use crate::warnings::Warnings;

/// Reads the images of one camera's folder in order.
pub(crate) struct ImageFeed {
    folder: PathBuf,
    names: ImageNames,
    timing: Timing,
    fps: f64,
    frames_read: u64,
}

/// What says when each image was taken, best first.
enum Timing {
    File(Box<Timestamps>),
    Names(NameClock, TimeSource),
    Order,
}

impl ImageFeed {
    pub(crate) fn open(folder: &Path, fps: f64, warnings: &Warnings) -> Result<Self> {
        let list = folder.join(TIMESTAMPS_FILE);
        let selection = Selection::of(folder, list.exists(), warnings)?;
        let is_one_series = selection.is_one_series;
        let mut names = ImageNames::list(folder, selection)?;
        if names.len() == 0 && !list.exists() {
            let cause = "holds no PNG, PGM, TIFF, .npy or .raw file; put the camera's here";
            return Err(invalid(folder, cause));
        }
        let timing = match Timestamps::open(&list, &mut names, warnings)? {
            Some(timestamps) => Timing::File(Box::new(timestamps)),
            None if is_one_series => Timing::by_names(&mut names, fps, folder, warnings)?,
            None => Timing::Order,
        };
        let is_by_name = matches!(timing, Timing::Names(..));
        if let Some([a, b]) = names.ambiguous_pair().filter(|_| !is_by_name) {
            let cause = format!("{a} is read before {b}; give the names equally many decimals");
            warnings.add(folder, cause);
        }
        Ok(Self { folder: folder.to_owned(), names, timing, fps, frames_read: 0 })
    }

    fn time_of(&mut self, name: &str) -> Result<Option<Timestamp>> {
        let of_frame = |frame| Timestamp::of_untimed_frame(frame, self.fps);
        Ok(match &mut self.timing {
            Timing::File(timestamps) => timestamps.time_of(name)?,
            Timing::Order => Some(of_frame(self.frames_read)),
            Timing::Names(clock, source) => match (clock.read(name), *source) {
                (Some(Reading::Time(time)), _) => Some(time),
                (Some(Reading::Frame(frame)), TimeSource::Numbers { first, .. }) => {
                    Some(of_frame(frame.saturating_sub(first)))
                }
                _ => {
                    let cause = "has no time in its name, as the others have; rename or remove it";
                    return Err(invalid(&self.folder.join(name), cause));
                }
            },
        })
    }
}

impl Timing {
    fn by_names(
        names: &mut ImageNames,
        fps: f64,
        folder: &Path,
        warnings: &Warnings,
    ) -> Result<Self> {
        let Some(clock) = NameClock::of(names.first_batch(), fps) else {
            if let Some([one, other]) = restarted_count(names.first_batch()) {
                warnings.add(folder, several_series(one, other));
            }
            return Ok(Self::Order);
        };
        names.sort_by(clock)?;
        let source = match names.ends().map(|name| clock.read(name)) {
            [Some(Reading::Frame(first)), Some(Reading::Frame(last))] => {
                TimeSource::Numbers { first, last }
            }
            _ => TimeSource::Clock,
        };
        Ok(Self::Names(clock, source))
    }
}

impl Feed for ImageFeed {
    fn next_frame(&mut self) -> Result<Option<StoredFrame>> {
        while let Some(name) = self.names.next()? {
            let time = self.time_of(&name)?;
            self.frames_read += 1;
            if let Some(time) = time {
                return Ok(Some(StoredFrame::new(time, Content::File(self.folder.join(name)))));
            }
        }
        Ok(None)
    }

    fn rewind(&mut self) -> Result<()> {
        self.frames_read = 0;
        self.names.rewind();
        match &mut self.timing {
            Timing::File(timestamps) => timestamps.rewind(),
            _ => Ok(()),
        }
    }

    fn metadata(&self) -> CameraMetadata {
        let times = match self.timing {
            Timing::File(_) => TimeSource::Clock,
            Timing::Names(_, source) => source,
            Timing::Order => TimeSource::Order,
        };
        CameraMetadata { frames: Some(self.names.len()), times, ..CameraMetadata::default() }
    }
}
