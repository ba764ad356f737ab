//! A recording's frames, decoded one set at a time.

use std::path::PathBuf;
use std::sync::Mutex;

use pedway_capture::{Decoder, EncodedFrame, Recording};
use pedway_core::DepthImage;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::call::{Watch, lock, long, short};
use crate::failure::Failure;
use crate::options::SiteOption;

/// An image's pixels in this machine's byte order, its height and its width.
type Image<'py> = (Bound<'py, PyByteArray>, usize, usize);

/// A set's number, its time in microseconds, and an image for each camera that gave one.
type FrameSet<'py> = (u64, i64, Vec<Option<Image<'py>>>);

#[pyclass(frozen, module = "pedway._native")]
pub(crate) struct RecordingReader {
    #[pyo3(get)]
    site: String,
    #[pyo3(get)]
    is_placed: bool,
    #[pyo3(get)]
    format: &'static str,
    #[pyo3(get)]
    len_hint: Option<u64>,
    state: Mutex<(Recording, Frames)>,
}

#[pymethods]
impl RecordingReader {
    #[new]
    fn new(watch: Watch, path: PathBuf, site: SiteOption) -> PyResult<Self> {
        let site = site.parse()?;
        long(watch, vec![path.clone()], move |_| {
            let mut recording = Recording::open_unplaced(&path, site.load()?)?;
            recording.check_depth();
            Ok(Self {
                site: recording.site().to_toml(),
                is_placed: recording.is_placed(),
                format: recording.format(),
                len_hint: recording.len_hint(),
                state: Mutex::new((recording, Frames { decoder: Decoder::new(), skipped: 0 })),
            })
        })
    }

    fn next_set<'py>(&self, py: Python<'py>) -> PyResult<Option<FrameSet<'py>>> {
        let set = short(py, || {
            let (recording, frames) = &mut *lock(&self.state);
            let Some(set) = recording.next_set()? else { return Ok(None) };
            let images = set.frames.iter().map(|frame| frames.decode(frame.as_ref()));
            Ok(Some((set.index, set.time, images.collect::<Result<Vec<_>, _>>()?)))
        })?;
        let copied = |image: DepthImage| {
            let pixels = PyByteArray::new(py, bytemuck::cast_slice(image.pixels()));
            (pixels, image.height(), image.width())
        };
        Ok(set.map(|(index, time, images)| {
            (index, time.micros(), images.into_iter().map(|image| image.map(copied)).collect())
        }))
    }
}

struct Frames {
    decoder: Decoder,
    skipped: u64,
}

impl Frames {
    /// A damaged frame is left out, as in a replay.
    fn decode(&mut self, frame: Option<&EncodedFrame>) -> Result<Option<DepthImage>, Failure> {
        let (Some(frame), mut image) = (frame, DepthImage::default()) else { return Ok(None) };
        match self.decoder.decode(frame, &mut image) {
            Ok(()) => Ok(Some(image)),
            Err(error) if error.is_damage() => {
                error.warn_unless_many(self.skipped);
                self.skipped += 1;
                Ok(None)
            }
            Err(error) => Err(Failure::new(error)),
        }
    }
}
