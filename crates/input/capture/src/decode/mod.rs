//! From frames in any form to pixels.

mod oni;
mod pgm;
mod png;
mod ros;
mod rvl;
mod tiff;

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use pedway_core::DepthImage;
use pedway_core::limits::MAX_IMAGE_SIDE;

use crate::EncodedFrame;
use crate::frame::Content;

/// The largest image, in floats and not compressed, with room for its headers.
const MAX_IMAGE_FILE_BYTES: u64 = 80 << 20;

const _: () = assert!(MAX_IMAGE_SIDE <= pedway_codec::MAX_SIDE, "every image can be stored");

/// Why a frame gives no pixels.
#[derive(Debug, thiserror::Error)]
#[error("{frame}: {fault}")]
pub struct DecodeError {
    frame: String,
    fault: Fault,
}

impl DecodeError {
    /// Whether this frame alone is broken, so that the rest are worth reading. Otherwise the input
    /// is of the wrong kind: another size, 8-bit, or colour.
    pub fn is_damage(&self) -> bool {
        matches!(self.fault, Fault::Damaged(_))
    }

    /// Logs that the frame is skipped, unless so many were before that they are only counted.
    pub fn warn_unless_many(&self, skipped_before: u64) {
        if skipped_before < 20 {
            tracing::warn!("{self}; the frame is skipped");
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("damaged: {0}")]
    Damaged(String),
    #[error("{0}")]
    Unsuitable(String),
}

fn damaged(cause: impl Display) -> Fault {
    Fault::Damaged(cause.to_string())
}

fn not_depth(kind: impl Display) -> Fault {
    Fault::Unsuitable(format!("is {kind}; pedway needs depth as one 16-bit channel"))
}

/// Gives `image` a size that a frame claims, if that is within the limits.
fn reshape(image: &mut DepthImage, width: usize, height: usize) -> Result<&mut [u16], Fault> {
    if width == 0 || height == 0 {
        return Err(damaged("the image has no pixels"));
    }
    if width.max(height) > MAX_IMAGE_SIDE {
        let cause = format!("is {width}x{height}; the limit is {MAX_IMAGE_SIDE} pixels a side");
        return Err(Fault::Unsuitable(cause));
    }
    Ok(image.reshape(width, height))
}

/// Fills `pixels` from as many samples of `N` bytes.
fn convert<const N: usize>(pixels: &mut [u16], bytes: &[u8], value: impl Fn([u8; N]) -> u16) {
    for (pixel, sample) in pixels.iter_mut().zip(bytes.as_chunks().0) {
        *pixel = value(*sample);
    }
}

/// Decodes frames. Keep one per thread, since it keeps its buffers from frame to frame.
#[derive(Default)]
pub struct Decoder {
    wire: pedway_codec::Decoder,
    png: png::PngDecoder,
    file: Vec<u8>,
}

impl Decoder {
    /// A decoder for frames of any form and size.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overwrites `image`. After an error it holds nothing of use.
    pub fn decode(
        &mut self,
        frame: &EncodedFrame,
        image: &mut DepthImage,
    ) -> Result<(), DecodeError> {
        let expected = frame.origin.as_ref().and_then(|origin| origin.size);
        // The size is judged last, so that a damaged header does not pass for another camera mode.
        self.decode_content(&frame.content, image)
            .and_then(|()| check_size(image, expected))
            .map_err(|fault| DecodeError { frame: frame.name(), fault })
    }

    fn decode_content(&mut self, content: &Content, image: &mut DepthImage) -> Result<(), Fault> {
        match content {
            Content::Pixels(source) => {
                reshape(image, source.width(), source.height())?.copy_from_slice(source.pixels());
                Ok(())
            }
            Content::Wire(bytes) => {
                let (width, height) = pedway_codec::dimensions(bytes).map_err(wire_fault)?;
                self.wire.decode(bytes, reshape(image, width, height)?).map_err(wire_fault)
            }
            Content::File(path) => self.decode_file(path, image),
            Content::Ros(kind, message) => ros::decode(*kind, message, &mut self.png, image),
            Content::Oni(format, bytes) => oni::decode(*format, bytes, image),
        }
    }

    /// Goes by the content, not the extension.
    fn decode_file(&mut self, path: &Path, image: &mut DepthImage) -> Result<(), Fault> {
        let unreadable = |cause: std::io::Error| match cause.kind() {
            std::io::ErrorKind::PermissionDenied => Fault::Unsuitable(format!("{cause}")),
            _ => damaged(cause),
        };
        let mut file = File::open(path).map_err(unreadable)?;
        let len = file.metadata().map_err(unreadable)?.len();
        if len > MAX_IMAGE_FILE_BYTES {
            let cause = format!("has {len} bytes; the limit is {MAX_IMAGE_FILE_BYTES} an image");
            return Err(Fault::Unsuitable(cause));
        }
        self.file.resize(len as usize, 0);
        file.read_exact(&mut self.file).map_err(unreadable)?;
        match self.file.as_slice() {
            bytes @ [0x89, b'P', b'N', b'G', ..] => self.png.decode(bytes, image),
            bytes @ [b'P', b'1'..=b'6', ..] => pgm::decode(bytes, image),
            bytes @ ([b'I', b'I', ..] | [b'M', b'M', ..]) => tiff::decode(bytes, image),
            [0xFF, 0xD8, 0xFF, ..] => Err(not_depth("a JPEG image")),
            _ => Err(damaged("it does not start as a PNG, PGM or TIFF image does")),
        }
    }
}

fn wire_fault(error: pedway_codec::Error) -> Fault {
    match error {
        pedway_codec::Error::UnknownVersion(_) => Fault::Unsuitable(error.to_string()),
        _ => damaged(error),
    }
}

fn check_size(image: &DepthImage, expected: Option<(usize, usize)>) -> Result<(), Fault> {
    let (found_width, found_height) = (image.width(), image.height());
    match expected.filter(|&size| size != (found_width, found_height)) {
        Some((width, height)) => Err(Fault::Unsuitable(format!(
            "is {found_width}x{found_height}, but its camera's intrinsics say {width}x{height}; \
             give the site the intrinsics of the size that was recorded"
        ))),
        None => Ok(()),
    }
}
