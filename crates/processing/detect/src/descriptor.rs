//! The HA-HOG descriptor of a window. Heights are measured from the window's middle, so a child
//! and an adult look alike, and a wrong depth scale matters little.
//!
//! | Values | What |
//! |---|---|
//! | 8 x 64 | per block of 4x4 cells: the gradient's strength in each of 8 directions |
//! | 64 | per block: the mean height |
//! | 64 | per block: the share of cells that were inferred |
//! | 64 | the mean heights of blocks half as wide, which show the shape of the crown |
//! | 64 | those of blocks twice as wide, which show whose bag or arm this may be |
//! | 3 x 16 | per ring round the middle: a histogram of height |
//! | 16 | the middle's height above the floor, spread over two bins |
//!
//! Stored weights depend on every detail here. A change needs a new version of their format.

use pedway_core::nearest_whole;

use crate::surface::{Surface, WINDOW, Window};

const BLOCK: usize = 4;
pub(crate) const BLOCKS_ACROSS: usize = WINDOW / BLOCK;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;

/// The directions of the gradient channels, as steps in column and row.
pub(crate) const DIRECTIONS: [[i8; 2]; 8] =
    [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];
pub(crate) const CHANNELS: usize = DIRECTIONS.len() + 4;
const BINS: usize = 16;
const RING_RADII: [usize; 3] = [5, 10, 16];

/// Where the gradient part ends and the height parts begin.
#[cfg(feature = "training")]
pub(crate) const GRADIENT_FEATURES: usize = DIRECTIONS.len() * BLOCKS;
pub(crate) const FEATURES: usize = CHANNELS * BLOCKS + (RING_RADII.len() + 1) * BINS;

/// Every value lies from 0 to 255. The network reads it in units of [`STEPS_PER_UNIT`].
pub(crate) type Descriptor = [i16; FEATURES];
pub(crate) const STEPS_PER_UNIT: f32 = 128.0;

/// Heights count from this far below the middle, about the waist, to this far above it.
const BELOW_MM: i16 = 640;
const ABOVE_MM: i16 = 319;
/// A steeper rise over two cells is an outline, whose height says nothing more.
const MAX_RISE_MM: i16 = 250;

/// One value for each column of a window. Arithmetic on whole rows becomes vector instructions.
type WindowRow = [i16; WINDOW];

/// Heights above the waist, for the cells of the window and one more all round.
type Patch = [[i16; WINDOW + 2]; WINDOW + 2];

#[inline(always)]
pub(crate) fn describe(surface: &Surface, window: Window, descriptor: &mut Descriptor) {
    let (left, top) = (window.column - WINDOW / 2, window.row - WINDOW / 2);
    let mut patch: Patch = [[0; WINDOW + 2]; WINDOW + 2];
    for (row, heights) in patch.iter_mut().enumerate() {
        let cells = surface.run::<{ WINDOW + 2 }>(left - 1, top + row - 1);
        *heights = map_array(cells, |cell| {
            (cell.height_mm() - window.level_mm).clamp(-BELOW_MM, ABOVE_MM) + BELOW_MM
        });
    }

    let (channels, histograms) = descriptor.split_at_mut(CHANNELS * BLOCKS);
    let [gradients @ .., heights, inferred, crown, surroundings] =
        channels.as_chunks_mut::<BLOCKS>().0
    else {
        unreachable!("there are more than four channels")
    };
    describe_gradients(&patch, gradients);
    *heights = map_array(&block_sums(|row| *array_at(&patch[row + 1], 1)), |sum| sum >> 6);
    let is_inferred =
        |row| map_array(surface.run(left, top + row), |cell| i16::from(cell.is_inferred()));
    *inferred = map_array(&block_sums(is_inferred), |count| count << 3);
    describe_crown(&patch, crown);
    let wide = |row| {
        map_array(surface.coarse_row(window, row), |height_mm| {
            (height_mm - window.level_mm).clamp(-400, 600) + 400
        })
    };
    *surroundings = map_array(&block_sums(wide), |sum| sum >> 6);
    height_histograms(&patch, window.level_mm, histograms);
}

#[inline(always)]
fn describe_gradients(patch: &Patch, channels: &mut [[i16; BLOCKS]]) {
    let rise = |from: &WindowRow, to: &WindowRow| {
        zip_arrays(from, to, |from, to| (to - from).clamp(-MAX_RISE_MM, MAX_RISE_MM))
    };
    let (mut dx, mut dy) = ([[0; WINDOW]; WINDOW], [[0; WINDOW]; WINDOW]);
    for row in 0..WINDOW {
        dx[row] = rise(array_at(&patch[row + 1], 0), array_at(&patch[row + 1], 2));
        dy[row] = rise(array_at(&patch[row], 1), array_at(&patch[row + 2], 1));
    }
    let (axes, diagonals) = channels.split_at_mut(4);
    for (channel, [x, y]) in axes.iter_mut().zip(&DIRECTIONS[..4]) {
        let (along, across, sign) =
            if *y == 0 { (&dx, &dy, i16::from(*x)) } else { (&dy, &dx, i16::from(*y)) };
        *channel = block_sums(|row| {
            zip_arrays(&along[row], &across[row], |along, across| axial_share(along * sign, across))
        });
    }
    for (channel, &[x, y]) in diagonals.iter_mut().zip(&DIRECTIONS[4..]) {
        let (x, y) = (i16::from(x), i16::from(y));
        *channel = block_sums(|row| {
            zip_arrays(&dx[row], &dy[row], |dx, dy| diagonal_share(dx * x, dy * y))
        });
    }
    // The root lets the gentle slopes of a head count beside the cliffs round it.
    for value in channels.as_flattened_mut() {
        *value = nearest_whole(f32::from(*value).sqrt() * 4.0) as i16;
    }
}

/// A gradient is the sum of its shares along the two [`DIRECTIONS`] beside it, one an axis and one
/// a diagonal. That is the usual soft binning, with no angle computed and no branch.
#[inline(always)]
fn axial_share(along: i16, across: i16) -> i16 {
    (along - across.abs()).max(0)
}

#[inline(always)]
fn diagonal_share(along_x: i16, along_y: i16) -> i16 {
    along_x.min(along_y).max(0)
}

#[inline(always)]
fn describe_crown(patch: &Patch, crown: &mut [i16; BLOCKS]) {
    const FIRST: usize = 1 + WINDOW / 4;
    // The crown is what lies from 16 cm below the middle to 10 cm above it.
    let within = |height: i16| (height - BELOW_MM).clamp(-160, 95) + 160;
    let mut column_sums = [[0; 2 * BLOCKS_ACROSS]; BLOCKS_ACROSS];
    for (band, sums) in column_sums.iter_mut().enumerate() {
        let (upper, lower) = (
            array_at(&patch[FIRST + 2 * band], FIRST),
            array_at(&patch[FIRST + 2 * band + 1], FIRST),
        );
        *sums = zip_arrays(upper, lower, |upper, lower| within(upper) + within(lower));
    }
    for (value, pair) in crown.iter_mut().zip(column_sums.as_flattened().as_chunks::<2>().0) {
        *value = (pair[0] + pair[1]) >> 2;
    }
}

/// Sums values that are not negative over each block, given each row of them.
#[inline(always)]
fn block_sums(row: impl Fn(usize) -> WindowRow) -> [i16; BLOCKS] {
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
fn array_at<const LENGTH: usize>(values: &[i16], start: usize) -> &[i16; LENGTH] {
    values[start..].first_chunk().expect("the patch is wider than a window")
}

/// Does what `array::map` does, but is sure to be inlined.
#[inline(always)]
fn map_array<T: Copy, const LENGTH: usize>(
    values: &[T; LENGTH],
    change: impl Fn(T) -> i16,
) -> [i16; LENGTH] {
    zip_arrays(values, values, |value, _| change(value))
}

#[inline(always)]
fn zip_arrays<T: Copy, const LENGTH: usize>(
    a: &[T; LENGTH],
    b: &[T; LENGTH],
    combine: impl Fn(T, T) -> i16,
) -> [i16; LENGTH] {
    let mut combined = [0; LENGTH];
    for at in 0..LENGTH {
        combined[at] = combine(a[at], b[at]);
    }
    combined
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
fn height_histograms(patch: &Patch, level_mm: i16, histograms: &mut [i16]) {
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
    let (rings, level) = histograms.split_at_mut(RING_RADII.len() * BINS);
    for (bin, value) in rings.iter_mut().enumerate() {
        let count = counts[0][bin] + counts[1][bin] + counts[2][bin] + counts[3][bin];
        *value = nearest_whole((f32::from(count) / RING_CELLS[bin / BINS]).sqrt() * STEPS_PER_UNIT)
            as i16;
    }
    let position = (f32::from(level_mm - 600) / 130.0).clamp(0.0, (BINS - 1) as f32);
    for (bin, value) in level.iter_mut().enumerate() {
        *value =
            nearest_whole((1.0 - (position - bin as f32).abs()).max(0.0) * STEPS_PER_UNIT) as i16;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_of_a_gradient_add_up_to_it() {
        for (dx, dy) in (-9..=9).flat_map(|dx| (-9..=9).map(move |dy| (dx, dy))) {
            let shares = DIRECTIONS.map(|step| match step.map(i16::from) {
                [x, 0] => axial_share(dx * x, dy),
                [0, y] => axial_share(dy * y, dx),
                [x, y] => diagonal_share(dx * x, dy * y),
            });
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
