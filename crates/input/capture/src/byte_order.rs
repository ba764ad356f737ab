//! Noticing depth whose two bytes a pixel were stored the wrong way round.

use pedway_core::DepthImage;

use crate::{Decoder, EncodedFrame};

/// A step between neighbours counts for at most this much, so that edges do not outweigh slopes.
const MAX_STEP: u16 = 256;

/// An image says something once one way round is this much rougher than the other.
const MIN_ROUGHNESS: u64 = 20 * MAX_STEP as u64;
const CLEAR_RATIO: u64 = 3;

/// Whether the first of `frames` that shows it has its bytes swapped.
pub(crate) fn is_swapped<'a>(frames: impl IntoIterator<Item = &'a EncodedFrame>) -> bool {
    let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
    let mut verdicts = frames.into_iter().filter_map(|frame| {
        decoder.decode(frame, &mut image).ok()?;
        looks_swapped(&image)
    });
    verdicts.next().unwrap_or(false)
}

/// Surfaces are smooth, so neighbours differ mostly in the low byte. `None` if the image is too
/// even, or too noisy, to tell.
pub(crate) fn looks_swapped(image: &DepthImage) -> Option<bool> {
    let (mut as_stored, mut swapped, mut has_low_bytes) = (0, 0, false);
    for &[a, b] in image.pixels().array_windows().filter(|&&[a, b]| a != 0 && b != 0) {
        as_stored += u64::from(a.abs_diff(b).min(MAX_STEP));
        swapped += u64::from(a.swap_bytes().abs_diff(b.swap_bytes()).min(MAX_STEP));
        has_low_bytes |= a as u8 != b as u8;
    }
    let is_clearly_rougher = |it: u64, other: u64| it >= MIN_ROUGHNESS.max(CLEAR_RATIO * other);
    // Eight bits that were stretched to sixteen are smoother swapped too, but no depth either way.
    if is_clearly_rougher(as_stored, swapped) && has_low_bytes {
        return Some(true);
    }
    is_clearly_rougher(swapped, as_stored).then_some(false)
}
