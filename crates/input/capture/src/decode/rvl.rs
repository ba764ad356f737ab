//! RVL (Wilson 2017): runs of zeros and of differences, as numbers of three bits a nibble.

/// Decodes `words` into `pixels`, and gives `None` unless they fill them. Otherwise it says whether
/// nothing but padding is left over.
pub(super) fn decompress(words: &[u8], mut pixels: &mut [u16]) -> Option<bool> {
    let words = words.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word));
    let mut nibbles =
        words.flat_map(|word| (0..8).rev().map(move |place| (word >> (4 * place)) & 0xF));
    let mut number = || {
        let mut value = 0;
        for shift in (0..32).step_by(3) {
            let nibble = nibbles.next()?;
            value |= (nibble & 7) << shift;
            if nibble < 8 {
                return Some(value);
            }
        }
        None
    };
    let mut last = 0_u16;
    while !pixels.is_empty() {
        pixels.split_off_mut(..number()? as usize)?.fill(0);
        for pixel in pixels.split_off_mut(..number()? as usize)? {
            let zigzag = number()?;
            last = last.wrapping_add(((zigzag >> 1) ^ (zigzag & 1).wrapping_neg()) as u16);
            *pixel = last;
        }
    }
    Some(nibbles.all(|nibble| nibble == 0))
}
