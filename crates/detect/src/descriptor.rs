//! The HA-HOG descriptor of a window. Heights are measured from the window's middle, so a child
//! and an adult look alike, and a wrong depth scale matters little.
//!
//! | Values | What |
//! |---|---|
//! | 8 x 64 | per block of 4x4 cells: the gradient's strength in each of 8 directions |
//! | 64 | per block: the mean height |
//! | 64 | per block: the share of cells that were inferred |
//! | 3 x 16 | per ring round the middle: a histogram of height |
//! | 16 | the middle's height above the floor, spread over two bins |
//!
//! Stored weights depend on every detail here. A change needs a new version of their format.

use crate::surface::{Surface, WINDOW, Window};

const BLOCK: usize = 4;
pub(crate) const BLOCKS_ACROSS: usize = WINDOW / BLOCK;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;

/// The directions of the gradient channels, as steps in column and row.
pub(crate) const DIRECTIONS: [[i8; 2]; 8] =
    [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];
pub(crate) const CHANNELS: usize = DIRECTIONS.len() + 2;
const BINS: usize = 16;
const RING_RADII: [usize; 3] = [5, 10, 16];

/// Where the gradient part ends and the height parts begin.
pub(crate) const GRADIENT_FEATURES: usize = DIRECTIONS.len() * BLOCKS;
pub(crate) const FEATURES: usize = CHANNELS * BLOCKS + (RING_RADII.len() + 1) * BINS;

/// Every value lies from 0 to 2.
pub(crate) type Descriptor = [f32; FEATURES];

/// Heights count from this far below the middle, about the waist, to this far above it.
const BELOW_MM: i16 = 640;
const ABOVE_MM: i16 = 319;
/// A steeper rise over two cells is an outline, whose height says nothing more.
const MAX_RISE_MM: i16 = 250;

/// Cells of the window and one more all round, with room for whole vectors.
type Relief = [[i16; WINDOW + 2]; WINDOW + 2];

#[inline(always)]
pub(crate) fn describe(surface: &Surface, window: Window, descriptor: &mut Descriptor) {
    let (left, top) = (window.column - WINDOW / 2, window.row - WINDOW / 2);
    let mut relief: Relief = [[0; WINDOW + 2]; WINDOW + 2];
    for (row, heights) in relief.iter_mut().enumerate() {
        for (cell, height) in
            surface.run::<{ WINDOW + 2 }>(left - 1, top + row - 1).iter().zip(heights)
        {
            *height = (cell.height_mm() - window.level_mm).clamp(-BELOW_MM, ABOVE_MM) + BELOW_MM;
        }
    }

    // Sums down each block first, across all columns at once, and then along.
    let mut column_sums = [[[0_i16; WINDOW]; BLOCKS_ACROSS]; CHANNELS];
    for band in 0..BLOCKS_ACROSS {
        let mut sums = [[0_i16; WINDOW]; CHANNELS];
        for row in band * BLOCK..(band + 1) * BLOCK {
            let cells = surface.run::<WINDOW>(left, top + row);
            let (above, here, below) = (&relief[row], &relief[row + 1], &relief[row + 2]);
            for column in 0..WINDOW {
                let shares = split_gradient(
                    here[column + 2] - here[column],
                    below[column + 1] - above[column + 1],
                );
                for (sums, share) in sums.iter_mut().zip(shares) {
                    sums[column] += share;
                }
                sums[DIRECTIONS.len()][column] += here[column + 1];
                sums[DIRECTIONS.len() + 1][column] += i16::from(cells[column].is_inferred());
            }
        }
        for (channel, sums) in column_sums.iter_mut().zip(sums) {
            channel[band] = sums;
        }
    }
    let (blocks, histograms) = descriptor.split_at_mut(CHANNELS * BLOCKS);
    for (columns, value) in
        column_sums.as_flattened().as_flattened().as_chunks::<BLOCK>().0.iter().zip(&mut *blocks)
    {
        *value = f32::from(columns[0] + columns[1] + columns[2] + columns[3]);
    }

    let (gradients, rest) = blocks.split_at_mut(GRADIENT_FEATURES);
    let (heights, inferred) = rest.split_at_mut(BLOCKS);
    // The root lets the gentle slopes of a head count beside the cliffs round it.
    gradients.iter_mut().for_each(|value| *value = value.sqrt() / 32.0);
    heights.iter_mut().for_each(|value| *value /= 8192.0);
    inferred.iter_mut().for_each(|value| *value /= 16.0);
    height_histograms(&relief, window.level_mm, histograms);
}

/// Writes a gradient as the sum of its two neighbouring [`DIRECTIONS`]. That is the usual soft
/// binning, with no angle computed and no branch.
#[inline(always)]
fn split_gradient(dx: i16, dy: i16) -> [i16; 8] {
    let (dx, dy) = (dx.clamp(-MAX_RISE_MM, MAX_RISE_MM), dy.clamp(-MAX_RISE_MM, MAX_RISE_MM));
    let (right, left, down, up) = (dx.max(0), (-dx).max(0), dy.max(0), (-dy).max(0));
    let (across, along) = (right + left, down + up);
    [
        (right - along).max(0),
        (left - along).max(0),
        (down - across).max(0),
        (up - across).max(0),
        right.min(down),
        left.min(down),
        right.min(up),
        left.min(up),
    ]
}

/// The histograms take one cell in four.
const HALF: usize = WINDOW / 2;

/// The ring of each of those cells; one past the last for the corners.
const RING_OF: [[u8; HALF]; HALF] = {
    let mut rings = [[0; HALF]; HALF];
    let mut at = 0;
    while at < HALF * HALF {
        let (dx, dy) = ((2 * (at % HALF) + 1).abs_diff(HALF), (2 * (at / HALF) + 1).abs_diff(HALF));
        let mut ring = 0;
        while ring < RING_RADII.len() && dx * dx + dy * dy > RING_RADII[ring].pow(2) {
            ring += 1;
        }
        rings[at / HALF][at % HALF] = ring as u8;
        at += 1;
    }
    rings
};

#[inline(always)]
fn height_histograms(relief: &Relief, level_mm: i16, histograms: &mut [f32]) {
    const BIN_MM: u16 = (BELOW_MM + ABOVE_MM + 1) as u16 / BINS as u16;
    /// Cells counted in each ring, which bound a bin.
    const RING_CELLS: [f32; 3] = [16.0, 64.0, 128.0];
    let mut bins = [[0_u8; HALF]; HALF];
    for (row, bins) in bins.iter_mut().enumerate() {
        for (column, bin) in bins.iter_mut().enumerate() {
            *bin = RING_OF[row][column] * BINS as u8
                + (relief[2 * row + 1][2 * column + 1] as u16 / BIN_MM) as u8;
        }
    }
    // Neighbours mostly share a bin. Counting them apart spares each waiting for the one before.
    let mut counts = [[0_u8; (RING_RADII.len() + 1) * BINS]; 4];
    for four in bins.as_flattened().as_chunks::<4>().0 {
        for (counts, &bin) in counts.iter_mut().zip(four) {
            counts[usize::from(bin) % counts.len()] += 1;
        }
    }
    let (rings, level) = histograms.split_at_mut(RING_RADII.len() * BINS);
    for (bin, value) in rings.iter_mut().enumerate() {
        let count = counts[0][bin] + counts[1][bin] + counts[2][bin] + counts[3][bin];
        *value = (f32::from(count) / RING_CELLS[bin / BINS]).sqrt();
    }
    let position = (f32::from(level_mm - 600) / 130.0).clamp(0.0, (BINS - 1) as f32);
    for (bin, value) in level.iter_mut().enumerate() {
        *value = (1.0 - (position - bin as f32).abs()).max(0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_of_a_gradient_add_up_to_it() {
        for (dx, dy) in (-9..=9).flat_map(|dx| (-9..=9).map(move |dy| (dx, dy))) {
            let shares = split_gradient(dx, dy);
            let sum = |axis: usize| -> i16 {
                shares
                    .iter()
                    .zip(DIRECTIONS)
                    .map(|(share, step)| share * i16::from(step[axis]))
                    .sum()
            };
            assert_eq!((sum(0), sum(1)), (dx, dy));
            assert!(shares.iter().all(|&share| share >= 0));
            assert!(shares.iter().filter(|&&share| share > 0).count() <= 2);
        }
    }
}
