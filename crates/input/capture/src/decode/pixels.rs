//! Filling an image, for the decoders of all formats.

use pedway_core::DepthImage;
use pedway_core::limits::MAX_IMAGE_SIDE;

use super::error::{Fault, damaged, unsupported};

/// Gives `image` a size that a frame claims, if that is within the limits.
pub(super) fn reshape(
    image: &mut DepthImage,
    width: usize,
    height: usize,
) -> Result<&mut [u16], Fault> {
    if width == 0 || height == 0 {
        return Err(damaged("the image has no pixels"));
    }
    if width.max(height) > MAX_IMAGE_SIDE {
        let cause = format!("is {width}x{height}; the limit is {MAX_IMAGE_SIDE} pixels a side");
        return Err(unsupported(cause));
    }
    Ok(image.reshape(width, height))
}

/// Fills `pixels` from as many samples of `N` bytes.
pub(super) fn convert<const N: usize>(
    pixels: &mut [u16],
    bytes: &[u8],
    value: impl Fn([u8; N]) -> u16,
) {
    for (pixel, sample) in pixels.iter_mut().zip(bytes.as_chunks().0) {
        *pixel = value(*sample);
    }
}
