//! Reads a recording several times over, decoding only the frames that are asked for.

use std::path::Path;

use pedway_capture::{Decoder, EncodedSet, Recording};
use pedway_core::{DepthImage, Site, Timestamp};

use super::error::CalibrateError;

pub(super) struct Source<'a> {
    pub(super) path: &'a Path,
    pub(super) site: &'a Site,
    /// Called with the name of the pass for each set that is read.
    pub(super) on_set: &'a mut dyn FnMut(&'static str),
}

/// One pass through a recording.
pub(super) struct Pass<'a> {
    recording: Recording,
    decoder: Decoder,
    image: DepthImage,
    set: Option<EncodedSet>,
    sets_read: u64,
    purpose: &'static str,
    on_set: &'a mut dyn FnMut(&'static str),
}

impl Source<'_> {
    pub(super) fn pass(&mut self, purpose: &'static str) -> Result<Pass<'_>, CalibrateError> {
        Ok(Pass {
            recording: Recording::open(self.path, Some(self.site.clone()))?,
            decoder: Decoder::new(),
            image: DepthImage::default(),
            set: None,
            sets_read: 0,
            purpose,
            on_set: self.on_set,
        })
    }
}

impl Pass<'_> {
    pub(super) fn len_hint(&self) -> Option<u64> {
        self.recording.len_hint()
    }

    /// Moves on to the set that has `ordinal` others before it, and gives its time if there is one.
    pub(super) fn seek(&mut self, ordinal: u64) -> Result<Option<Timestamp>, CalibrateError> {
        while self.sets_read <= ordinal {
            self.set = self.recording.next_set()?;
            if self.set.is_none() {
                break;
            }
            self.sets_read += 1;
            (self.on_set)(self.purpose);
        }
        Ok(self.set.as_ref().map(|set| set.time))
    }

    /// A camera's frame of the present set, unless it is missing or damaged.
    pub(super) fn image(&mut self, camera: usize) -> Result<Option<&DepthImage>, CalibrateError> {
        let Some(frame) = self.set.as_ref().and_then(|set| set.frames[camera].as_ref()) else {
            return Ok(None);
        };
        match self.decoder.decode(frame, &mut self.image) {
            Ok(()) => Ok(Some(&self.image)),
            Err(error) if error.is_damage() => Ok(None),
            Err(error) => Err(error.into()),
        }
    }
}
