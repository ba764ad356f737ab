//! Decoding and compressing frames on behalf of the writers.

use pedway_core::DepthImage;

use crate::error::Result;
use crate::{Decoder, EncodedFrame};

/// Turns frames in any form into what a writer needs.
#[derive(Default)]
pub(crate) struct Transcoder {
    decoder: Decoder,
    image: DepthImage,
    encoder: pedway_codec::Encoder,
    pub(crate) damaged_frames: u64,
}

impl Transcoder {
    /// Decodes a frame. A damaged one is counted, and gives `None`.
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

    /// Appends a frame as `pedway_codec` compresses it, or nothing for a damaged frame.
    pub(crate) fn compress(&mut self, frame: &EncodedFrame, out: &mut Vec<u8>) -> Result<()> {
        if self.pixels(frame)?.is_some() {
            self.encoder.encode(self.image.width(), self.image.height(), self.image.pixels(), out);
        }
        Ok(())
    }
}
