//! Hole filling. Dark hair returns no depth, so a patch without readings that touches the
//! foreground and is no wider than a head is taken to be part of it.

use crate::ray_table::{LANES, PADDING, RayTable};

/// A wider patch is more likely a dark floor, or the blind corner of a lens.
const MAX_HOLE_M: f32 = 0.3;

/// A thinner margin is a sensor's dead last pixels, and filling it widens nobody.
const MIN_MARGIN_SAMPLES: isize = 3;

/// Calls `infer` with the index and a likely depth of the samples in such patches.
///
/// Only patches at least three samples thick count. Thinner ones are the shadows along every
/// outline, and the detector closes them on the map.
#[inline(always)]
pub(crate) fn fill(
    table: &RayTable,
    samples: &[u16],
    limits: &[u16],
    mut infer: impl FnMut(usize, f32),
) {
    let pitch = table.pitch;
    // Four samples to a word. Left to itself, the compiler takes these overlapping runs apart.
    let run = |start: usize| -> [u64; LANES / 4] {
        bytemuck::cast::<[u16; LANES], _>(*samples[start..].first_chunk().expect("padded"))
    };
    for start in (2 * pitch..samples.len() - 2 * pitch).step_by(LANES) {
        let (here, left, right) = (run(start), run(start - 1), run(start + 1));
        let (above, below) = (run(start - pitch), run(start + pitch));
        let any_reading: [_; LANES / 4] =
            std::array::from_fn(|at| here[at] | left[at] | right[at] | above[at] | below[at]);
        if any_reading.into_iter().fold(0, |any, word| any | zero_samples(word)) == 0 {
            continue;
        }
        let any_reading: [u16; LANES] = bytemuck::cast(any_reading);
        for lane in (0..LANES).filter(|&lane| any_reading[lane] == 0) {
            for step in [1, -1, pitch as isize, -(pitch as isize)] {
                let rim = (start + lane).wrapping_add_signed(-2 * step);
                if is_foreground(samples[rim], limits[rim]) {
                    interpolate_across(table, samples, limits, rim, step, &mut infer);
                }
            }
        }
    }
}

/// Is not 0 if one of the four samples in `word` is, since only a 0 borrows.
#[inline(always)]
fn zero_samples(word: u64) -> u64 {
    word.wrapping_sub(0x0001_0001_0001_0001) & !word & 0x8000_8000_8000_8000
}

#[inline(always)]
pub(crate) fn is_foreground(depth: u16, limit: u16) -> bool {
    (depth != 0) & (depth < limit)
}

/// Interpolates depth linearly from a foreground sample across the hole beside it.
#[inline(always)]
fn interpolate_across(
    table: &RayTable,
    samples: &[u16],
    limits: &[u16],
    rim: usize,
    step: isize,
    infer: &mut impl FnMut(usize, f32),
) {
    let rim_depth = f32::from(samples[rim]);
    let longest = (MAX_HOLE_M / (table.spacing_m_per_unit * rim_depth)) as isize;
    let along = |steps: isize| rim.wrapping_add_signed(steps * step);
    // The padding ends every walk inside the grid.
    let Some(length) = (1..=longest).find(|&steps| samples[along(steps)] != 0) else { return };
    let far_rim = along(length);
    let rise = match is_foreground(samples[far_rim], limits[far_rim]) {
        true => (f32::from(samples[far_rim]) - rim_depth) / length as f32,
        false => 0.0,
    };
    // A blank margin is narrow, but longer than a pair of shoulders. Filled, it would stretch
    // whoever enters into a second head.
    let sideways = if step.abs() == 1 { table.pitch as isize } else { 1 };
    let is_margin = |steps: isize| is_blank_for(samples, along(steps), sideways, 2 * longest);
    let has_margin = samples[far_rim] == PADDING
        && length > MIN_MARGIN_SAMPLES
        && is_margin(length - MIN_MARGIN_SAMPLES);
    for steps in (1..length).take_while(|&steps| !(has_margin && is_margin(steps))) {
        infer(along(steps), rim_depth + rise * steps as f32);
    }
}

/// Whether the blank sample `at` lies in a line of more than `count` such samples, `step` apart.
#[cold]
fn is_blank_for(samples: &[u16], at: usize, step: isize, count: isize) -> bool {
    let blanks = |step: isize| {
        (1..=count).take_while(|steps| samples[at.wrapping_add_signed(steps * step)] == 0).count()
    };
    blanks(step) + blanks(-step) >= count as usize
}
