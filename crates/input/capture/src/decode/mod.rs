//! From frames in any form to pixels.

mod array;
mod disparity;
mod error;
mod floats;
mod oni;
mod orbbec;
mod pgm;
mod pixels;
mod png;
mod ros;
mod rvl;
mod tiff;

use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::Path;

use pedway_core::DepthImage;
use pedway_core::limits::MAX_IMAGE_SIDE;

pub(crate) use self::disparity::DisparityParameters;
pub use self::error::{DecodeError, DecodeErrorKind};
use self::error::{Fault, damaged, not_depth, unsupported};
pub(crate) use self::orbbec::{OrbbecFormat, Packing};
use self::pixels::reshape;
use crate::EncodedFrame;
use crate::folder::ImageKind;
use crate::frame::Content;
use crate::magic::is_png;

/// The largest image, in floats and not compressed, with room for its headers.
const MAX_IMAGE_FILE_BYTES: u64 = 80 << 20;

const _: () = assert!(MAX_IMAGE_SIDE <= pedway_codec::MAX_SIDE, "every image can be stored");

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

    /// Decodes `frame` into `image`. Fails if the frame is damaged, is not 16-bit depth, or has
    /// another size than its camera's intrinsics; `image` then holds nothing of use.
    pub fn decode(
        &mut self,
        frame: &EncodedFrame,
        image: &mut DepthImage,
    ) -> Result<(), DecodeError> {
        self.decode_sampled(frame, NonZeroUsize::MIN, image)
    }

    /// As [`decode`](Self::decode), but only the pixels whose row and column are multiples of
    /// `stride` are sure to be right. That is quicker for pedway's own codec.
    #[doc(hidden)]
    pub fn decode_sampled(
        &mut self,
        frame: &EncodedFrame,
        stride: NonZeroUsize,
        image: &mut DepthImage,
    ) -> Result<(), DecodeError> {
        let expected = frame.origin.as_ref().and_then(|origin| origin.size);
        // The size is judged last, so that a damaged header does not pass for another camera mode.
        self.decode_content(&frame.content, expected, stride, image)
            .and_then(|()| check_size(image, expected))
            .map_err(|fault| DecodeError { frame: frame.name(), fault })
    }

    fn decode_content(
        &mut self,
        content: &Content,
        size: Option<(usize, usize)>,
        stride: NonZeroUsize,
        image: &mut DepthImage,
    ) -> Result<(), Fault> {
        match content {
            Content::Pixels(source) => {
                reshape(image, source.width(), source.height())?.copy_from_slice(source.pixels());
                Ok(())
            }
            Content::Wire(bytes) => {
                let (width, height) = pedway_codec::dimensions(bytes).map_err(wire_fault)?;
                let pixels = reshape(image, width, height)?;
                self.wire.decode_sampled(bytes, stride, pixels).map_err(wire_fault)
            }
            Content::File(path) => self.decode_file(path, size, image),
            Content::Ros(kind, message) => ros::decode(*kind, message, &mut self.png, image),
            Content::Orbbec(format, kind, message) => format.decode(*kind, message, image),
            Content::Oni(format, bytes) => oni::decode(*format, bytes, image),
            Content::Swapped(content) => {
                self.decode_content(content, size, stride, image)?;
                image.pixels_mut().iter_mut().for_each(|pixel| *pixel = pixel.swap_bytes());
                Ok(())
            }
        }
    }

    /// Decodes an image file in the format that its first bytes show, whatever its extension.
    /// Only a `.raw` file has none, and must be of `size`.
    fn decode_file(
        &mut self,
        path: &Path,
        size: Option<(usize, usize)>,
        image: &mut DepthImage,
    ) -> Result<(), Fault> {
        let unreadable = |cause: std::io::Error| match cause.kind() {
            std::io::ErrorKind::PermissionDenied => {
                Fault::caused_by(DecodeErrorKind::PermissionDenied, cause)
            }
            _ => Fault::caused_by(DecodeErrorKind::Damaged, cause),
        };
        let mut file = File::open(path).map_err(unreadable)?;
        let len = file.metadata().map_err(unreadable)?.len();
        if len > MAX_IMAGE_FILE_BYTES {
            let cause = format!("has {len} bytes; the limit is {MAX_IMAGE_FILE_BYTES} an image");
            return Err(unsupported(cause));
        }
        self.file.resize(len as usize, 0);
        file.read_exact(&mut self.file).map_err(unreadable)?;
        let kind = path.file_name().and_then(|name| ImageKind::of(name.to_str()?));
        match self.file.as_slice() {
            bytes if bytes.starts_with(array::NPY_MAGIC) => array::decode_npy(bytes, image),
            bytes if kind == Some(ImageKind::Raw) => array::decode_raw(bytes, size, image),
            bytes if is_png(bytes) => self.png.decode(bytes, image),
            bytes @ [b'P', b'1'..=b'6', ..] => pgm::decode(bytes, image),
            bytes @ ([b'I', b'I', ..] | [b'M', b'M', ..]) => tiff::decode(bytes, image),
            [0xFF, 0xD8, 0xFF, ..] => Err(not_depth("a JPEG image")),
            _ => Err(damaged("it does not start as a PNG, PGM, TIFF or NumPy file does")),
        }
    }
}

fn wire_fault(error: pedway_codec::Error) -> Fault {
    match error {
        pedway_codec::Error::UnknownVersion(_) => {
            Fault::caused_by(DecodeErrorKind::NewerFormat, error)
        }
        _ => Fault::caused_by(DecodeErrorKind::Damaged, error),
    }
}

fn check_size(image: &DepthImage, expected: Option<(usize, usize)>) -> Result<(), Fault> {
    let (found_width, found_height) = (image.width(), image.height());
    match expected.filter(|&size| size != (found_width, found_height)) {
        Some((width, height)) => {
            let cause = format!(
                "is {found_width}x{found_height}, but its camera's intrinsics say {width}x{height}; \
                 give the site the intrinsics of the size that was recorded"
            );
            Err(Fault::new(DecodeErrorKind::WrongSize, cause))
        }
        None => Ok(()),
    }
}
