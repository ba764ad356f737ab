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
//! | 256 | the relief: the mean heights of 2x2 cells |
//! | 64 | per block: how far the cameras' view ends below a head here |
//! | 64 | per wide block: the greatest height, which shows a taller head nearby |
//!
//! Stored weights depend on every detail here. A change needs a new version of their format.
//! Weights of version 1 read none of the last three parts.

mod gradients;
mod histograms;
mod rows;

use std::ops::Range;

use pedway_stitch::HeightMap;

#[cfg(feature = "training")]
pub(crate) use self::gradients::DIRECTIONS;
use self::gradients::describe_gradients;
use self::histograms::{BINS, RING_RADII, describe_level, describe_rings};
use self::rows::{array_at, block_maxima, block_sums};
use crate::arrays::{map_array, zip_arrays};
use crate::surface::{Surface, WINDOW, Window};

const BLOCK: usize = 4;
pub(crate) const BLOCKS_ACROSS: usize = WINDOW / BLOCK;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;
pub(crate) const RELIEF_ACROSS: usize = WINDOW / 2;

const fn after(before: Range<usize>, length: usize) -> Range<usize> {
    before.end..before.end + length
}

pub(crate) const GRADIENTS: Range<usize> = 0..gradients::DIRECTIONS.len() * BLOCKS;
pub(crate) const HEIGHTS: Range<usize> = after(GRADIENTS, 4 * BLOCKS);
const RINGS: Range<usize> = after(HEIGHTS, RING_RADII.len() * BINS);
const LEVEL: Range<usize> = after(RINGS, BINS);
pub(crate) const RELIEF: Range<usize> = after(LEVEL, RELIEF_ACROSS * RELIEF_ACROSS);
pub(crate) const CONTEXT: Range<usize> = after(RELIEF, 2 * BLOCKS);

pub(crate) const FEATURES: usize = CONTEXT.end;
pub(crate) const VERSION_1_FEATURES: usize = LEVEL.end;

/// The part that is cheap enough to work out for every proposal.
pub(crate) const OUTLINE: Range<usize> = LEVEL.start..RELIEF.end;

/// Every value lies from 0 to 255. The network reads it in units of [`STEPS_PER_UNIT`].
pub(crate) type Descriptor = [i16; FEATURES];
pub(crate) const STEPS_PER_UNIT: f32 = 128.0;

/// Heights count from this far below the middle, about the waist, to this far above it.
const BELOW_MM: i16 = 640;
const ABOVE_MM: i16 = 319;

/// Heights above the waist, for the cells of the window and one more all round.
type Patch = [[i16; WINDOW + 2]; WINDOW + 2];

/// Fills the [`OUTLINE`] of a descriptor.
#[inline(always)]
pub(crate) fn describe_outline(surface: &Surface, window: Window, descriptor: &mut Descriptor) {
    describe_level(window.level_mm, &mut descriptor[LEVEL]);
    let (left, top) = (window.column - WINDOW / 2, window.row - WINDOW / 2);
    // Heights near the middle's get five times the steps, as they make the shape of a head.
    let steps = |row: usize| {
        map_array(surface.run::<WINDOW>(left, top + row), |cell| {
            let rise_mm = cell.height_mm() - window.level_mm;
            rise_mm.clamp(-BELOW_MM, ABOVE_MM) + BELOW_MM + 4 * (rise_mm.clamp(-160, 95) + 160)
        })
    };
    for (row, values) in descriptor[RELIEF].as_chunks_mut().0.iter_mut().enumerate() {
        let column_sums = zip_arrays(&steps(2 * row), &steps(2 * row + 1), |a, b| a + b);
        let pairs: [u32; RELIEF_ACROSS] = bytemuck::cast(column_sums);
        *values = map_array(&pairs, |pair| (((pair & 0xFFFF) + (pair >> 16)) >> 5) as i16);
    }
}

/// Fills a whole descriptor.
#[inline(always)]
pub(crate) fn describe(
    map: &HeightMap,
    surface: &Surface,
    window: Window,
    descriptor: &mut Descriptor,
) {
    let (left, top) = (window.column - WINDOW / 2, window.row - WINDOW / 2);
    let mut patch: Patch = [[0; WINDOW + 2]; WINDOW + 2];
    for (row, heights) in patch.iter_mut().enumerate() {
        let cells = surface.run::<{ WINDOW + 2 }>(left - 1, top + row - 1);
        *heights = map_array(cells, |cell| {
            (cell.height_mm() - window.level_mm).clamp(-BELOW_MM, ABOVE_MM) + BELOW_MM
        });
    }
    describe_gradients(&patch, descriptor[GRADIENTS].as_chunks_mut().0);
    describe_rings(&patch, &mut descriptor[RINGS]);
    describe_outline(surface, window, descriptor);

    let [heights, inferred, crown, surroundings] = channels(&mut descriptor[HEIGHTS]);
    *heights = map_array(&block_sums(|row| *array_at(&patch[row + 1], 1)), |sum| sum >> 6);
    let is_inferred =
        |row| map_array(surface.run(left, top + row), |cell| i16::from(cell.is_inferred()));
    *inferred = map_array(&block_sums(is_inferred), |count| count << 3);
    describe_crown(&patch, crown);
    let wide = |row, [low_mm, high_mm]: [i16; 2]| {
        map_array(surface.coarse_row(window, row), |height_mm| {
            (height_mm - window.level_mm).clamp(low_mm, high_mm) - low_mm
        })
    };
    *surroundings = map_array(&block_sums(|row| wide(row, [-400, 600])), |sum| sum >> 6);

    let [view, tallest] = channels(&mut descriptor[CONTEXT]);
    describe_view(map, window, view);
    *tallest = map_array(&block_maxima(|row| wide(row, [-200, 565])), |height_mm| height_mm / 3);
}

#[inline(always)]
fn channels<const COUNT: usize>(values: &mut [i16]) -> &mut [[i16; BLOCKS]; COUNT] {
    values.as_chunks_mut().0.try_into().expect("the part is that many channels long")
}

/// Gives 0 where a camera would see a head well above the window's middle, and more the lower the
/// view ends.
#[inline(always)]
fn describe_view(map: &HeightMap, window: Window, view: &mut [i16; BLOCKS]) {
    const HEADROOM_MM: i16 = 300;
    let [left, top] = [window.column, window.row].map(|middle| middle - WINDOW / 2 + BLOCK / 2);
    for (block, value) in view.iter_mut().enumerate() {
        let (column, row) = (block % BLOCKS_ACROSS, block / BLOCKS_ACROSS);
        *value = map.view_ceiling_mm(left + column * BLOCK, top + row * BLOCK);
    }
    *view = map_array(view, |ceiling_mm| {
        (window.level_mm + HEADROOM_MM - ceiling_mm).clamp(0, 1020) >> 2
    });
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
