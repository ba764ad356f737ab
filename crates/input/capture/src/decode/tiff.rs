//! 16-bit grey TIFF.

use std::io::Cursor;

use pedway_core::DepthImage;
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::error::{DecodeErrorKind, Fault, not_depth, unsupported};
use super::pixels::reshape;

pub(super) fn decode(file: &[u8], image: &mut DepthImage) -> Result<(), Fault> {
    let mut decoder = tiff::decoder::Decoder::new(Cursor::new(file)).map_err(fault)?;
    match decoder.colortype().map_err(fault)? {
        ColorType::Gray(16) => {}
        ColorType::Gray(8) => return Err(not_depth("an 8-bit image")),
        ColorType::Gray(bits) => return Err(not_depth(format_args!("a {bits}-bit image"))),
        _ => return Err(not_depth("a colour image")),
    }
    let format = decoder.find_tag_unsigned::<u16>(Tag::SampleFormat).map_err(fault)?;
    if format.is_some_and(|format| format != SampleFormat::Uint.to_u16()) {
        return Err(not_depth("signed or in floating point"));
    }
    let (width, height) = decoder.dimensions().map_err(fault)?;
    let pixels = reshape(image, width as usize, height as usize)?;
    decoder.read_image_bytes(bytemuck::cast_slice_mut(pixels)).map_err(fault)?;
    // A smaller one is only a preview.
    if decoder.more_images()
        && decoder
            .next_image()
            .and_then(|()| decoder.dimensions())
            .is_ok_and(|next| next == (width, height))
    {
        return Err(unsupported("holds several images; save one in each file"));
    }
    Ok(())
}

fn fault(error: TiffError) -> Fault {
    match error {
        TiffError::UnsupportedError(cause) => {
            unsupported(format!("{cause}; save it plain, or with LZW or Deflate"))
        }
        _ => Fault::caused_by(DecodeErrorKind::Damaged, error),
    }
}
