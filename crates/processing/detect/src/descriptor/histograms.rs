//! Histograms of height.

use pedway_core::nearest_whole;

use super::{ABOVE_MM, BELOW_MM, Patch, STEPS_PER_UNIT};
use crate::surface::WINDOW;

pub(super) const BINS: usize = 16;
pub(super) const RING_RADII: [usize; 3] = [5, 10, 16];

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
pub(super) fn describe_rings(patch: &Patch, rings: &mut [i16]) {
    const BIN_MM: u16 = (BELOW_MM + ABOVE_MM + 1) as u16 / BINS as u16;
    /// Cells counted in each ring, which bound a bin.
    const RING_CELLS: [f32; 3] = [16.0, 64.0, 128.0];
    let mut bins = [[0_u8; HALF]; HALF];
    for (row, bins) in bins.iter_mut().enumerate() {
        for (column, bin) in bins.iter_mut().enumerate() {
            *bin = RING_OF[row][column] * BINS as u8
                + (patch[2 * row + 1][2 * column + 1] as u16 / BIN_MM) as u8;
        }
    }
    // Neighbours mostly share a bin. Counting them apart spares each waiting for the one before.
    let mut counts = [[0_u8; (RING_RADII.len() + 1) * BINS]; 4];
    for four in bins.as_flattened().as_chunks::<4>().0 {
        for (counts, &bin) in counts.iter_mut().zip(four) {
            counts[usize::from(bin) % counts.len()] += 1;
        }
    }
    for (bin, value) in rings.iter_mut().enumerate() {
        let count = counts[0][bin] + counts[1][bin] + counts[2][bin] + counts[3][bin];
        *value = nearest_whole((f32::from(count) / RING_CELLS[bin / BINS]).sqrt() * STEPS_PER_UNIT)
            as i16;
    }
}

#[inline(always)]
pub(super) fn describe_level(level_mm: i16, level: &mut [i16]) {
    let position = (f32::from(level_mm - 600) / 130.0).clamp(0.0, (BINS - 1) as f32);
    for (bin, value) in level.iter_mut().enumerate() {
        *value =
            nearest_whole((1.0 - (position - bin as f32).abs()).max(0.0) * STEPS_PER_UNIT) as i16;
    }
}
