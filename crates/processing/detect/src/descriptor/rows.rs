//! Rows of a window, and their sums and maxima by block.

use super::{BLOCK, BLOCKS, BLOCKS_ACROSS};
use crate::arrays::{map_array, zip_arrays};
use crate::surface::WINDOW;

/// One value for each column of a window.
pub(super) type WindowRow = [i16; WINDOW];

/// Sums values that are not negative over each block, given each row of them.
#[inline(always)]
pub(super) fn block_sums(row: impl Fn(usize) -> WindowRow) -> [i16; BLOCKS] {
    let add = |a: &WindowRow, b: &WindowRow| zip_arrays(a, b, |a, b| a + b);
    let mut column_sums = [[0; WINDOW]; BLOCKS_ACROSS];
    for (band, sums) in column_sums.iter_mut().enumerate() {
        for index in band * BLOCK..(band + 1) * BLOCK {
            *sums = add(sums, &row(index));
        }
    }
    // Four neighbours are one 64-bit word, and two shifts fold it, whichever end comes first.
    let words: [u64; BLOCKS] = bytemuck::cast(column_sums);
    map_array(&words, |word| {
        let halves = word + (word >> 32);
        (halves + (halves >> 16)) as i16
    })
}

#[inline(always)]
pub(super) fn array_at<const LENGTH: usize>(values: &[i16], start: usize) -> &[i16; LENGTH] {
    values[start..].first_chunk().expect("the patch is wider than a window")
}

/// Finds the greatest value of each block, given each row of values.
#[inline(always)]
pub(super) fn block_maxima(row: impl Fn(usize) -> WindowRow) -> [i16; BLOCKS] {
    let mut column_maxima = [[0; WINDOW]; BLOCKS_ACROSS];
    for (band, maxima) in column_maxima.iter_mut().enumerate() {
        for index in band * BLOCK..(band + 1) * BLOCK {
            *maxima = zip_arrays(maxima, &row(index), i16::max);
        }
    }
    let words: [u64; BLOCKS] = bytemuck::cast(column_maxima);
    map_array(&words, |word| {
        let part = |shift: u32| (word >> shift) as i16;
        part(0).max(part(16)).max(part(32).max(part(48)))
    })
}
