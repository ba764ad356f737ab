//! PNG's row filters, undone on any processor. They work on bytes, and a pixel is two.

use crate::decode::pixels::convert;

pub(super) const SUB: u8 = 1;
pub(super) const UP: u8 = 2;
pub(super) const AVERAGE: u8 = 3;
pub(super) const PAETH: u8 = 4;

pub(super) fn row_by_row(rows: &mut [u8], width: usize, pixels: &mut [u16]) {
    // The row above the first is zero, as the pixels are before they are filled.
    pixels[..width].fill(0);
    for (index, row) in rows.chunks_exact_mut(1 + 2 * width).enumerate() {
        let (filter, bytes) = (row[0], &mut row[1..]);
        let above = &pixels[index.saturating_sub(1) * width..][..width];
        match filter {
            SUB => add(bytes, above, |left, _, _| left),
            UP => add(bytes, above, |_, up, _| up),
            AVERAGE => add(bytes, above, |left, up, _| left.midpoint(up)),
            PAETH => add(bytes, above, paeth),
            _ => {}
        }
        convert(&mut pixels[index * width..][..width], bytes, u16::from_be_bytes);
    }
}

/// Adds to each byte what `predict` makes of those to its left, above it, and in that corner.
fn add(row: &mut [u8], above: &[u16], predict: impl Fn(u8, u8, u8) -> u8) {
    let (mut left, mut corner) = ([0; 2], [0; 2]);
    for (pixel, up) in row.as_chunks_mut::<2>().0.iter_mut().zip(above) {
        let up = up.to_be_bytes();
        *pixel = [0, 1].map(|i| pixel[i].wrapping_add(predict(left[i], up[i], corner[i])));
        (left, corner) = (*pixel, up);
    }
}

/// The neighbour that is nearest to `left + up - corner`, the earliest of equals.
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let estimate = i16::from(left) + i16::from(up) - i16::from(corner);
    let distance = |neighbour: u8| estimate.abs_diff(neighbour.into());
    let nearer = |a: u8, b: u8| if distance(b) < distance(a) { b } else { a };
    nearer(nearer(left, up), corner)
}
