//! The ways in which a pixel's depth takes on that of its neighbours.

use crate::camera::ExactDepth;
use crate::noise::{GRAIN, Patch};
use crate::rng::SeededRng;

/// Averages disparity over a square, as stereo matching does. Outlines become slopes.
pub(crate) fn blur_disparity(depth: &mut ExactDepth, radius_px: usize) {
    let mut disparities: Vec<f32> = depth.depth_m.iter().map(|depth_m| depth_m.recip()).collect();
    box_blur(&mut disparities, depth.width, radius_px);
    for (depth_m, disparity) in depth.depth_m.iter_mut().zip(disparities) {
        *depth_m = disparity.max(0.0).recip();
    }
}

/// Spreads `share` of each pixel's light over those within `radius_px`, in speckles, as a
/// time-of-flight lens does. A near head is so bright that it pulls the floor round it upwards.
pub(crate) fn scatter_light(
    depth: &mut ExactDepth,
    share: f32,
    radius_px: usize,
    rng: &mut SeededRng,
) {
    let blurred = |power: i32| {
        let mut values: Vec<f32> = depth.depth_m.iter().map(|it| it.recip().powi(power)).collect();
        box_blur(&mut values, depth.width, radius_px);
        values
    };
    // Light falls with the square of depth, so light times depth falls with depth.
    let (stray_light, stray_moment) = (blurred(2), blurred(1));
    let (speckle, width) = (Patch::sample(GRAIN, rng), depth.width);
    for (row, depths_m) in depth.depth_m.chunks_exact_mut(width).enumerate() {
        let strays = stray_light[row * width..].iter().zip(&stray_moment[row * width..]);
        for ((depth_m, speckle), (light, moment)) in
            depths_m.iter_mut().zip(speckle.row(row, width)).zip(strays)
        {
            let (gain, own) = (share * (0.5 + speckle.max(0.0).powi(3)), depth_m.recip());
            if own > 0.0 {
                *depth_m = (own + gain * moment) / (own * own + gain * light);
            }
        }
    }
}

/// Replaces each value by the mean of a square round it, for which the image's edge repeats.
fn box_blur(values: &mut [f32], width: usize, radius: usize) {
    let (height, side) = (values.len() / width, 2 * radius + 1);
    let source = values.to_vec();
    let padded_row =
        |row: usize| &source[row.saturating_sub(radius).min(height - 1) * width..][..width];
    let mut column_sums = vec![0.0; width];
    let add = |sums: &mut [f32], row: usize, sign: f32| {
        sums.iter_mut().zip(padded_row(row)).for_each(|(sum, value)| *sum += sign * value);
    };
    (0..side - 1).for_each(|row| add(&mut column_sums, row, 1.0));
    let per_value = ((side * side) as f32).recip();
    for (row, means) in values.chunks_exact_mut(width).enumerate() {
        add(&mut column_sums, row + side - 1, 1.0);
        let padded = |column: usize| column_sums[column.saturating_sub(radius).min(width - 1)];
        let mut sum: f32 = (0..side - 1).map(padded).sum();
        for (column, mean) in means.iter_mut().enumerate() {
            let whole = sum + padded(column + side - 1);
            (*mean, sum) = (whole * per_value, whole - padded(column));
        }
        add(&mut column_sums, row, -1.0);
    }
}
