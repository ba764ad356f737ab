//! What a real sensor makes of exact depth: steps, noise, shadows, ragged edges and holes.

use pedway_core::{DepthImage, nearest_whole, vectorized};

use super::Sensor;
use crate::camera::ExactDepth;
use crate::noise::{BLOTCH, GRAIN, Patch, WHITE, normal_threshold};
use crate::optics::{blur_disparity, scatter_light};
use crate::rng::SeededRng;

/// Neighbouring pixels this far apart in depth lie on either side of an outline.
const OUTLINE_STEP_M: f32 = 0.08;

/// Beyond this no sensor gives a reading.
const MAX_RANGE_M: f32 = 12.0;

impl Sensor {
    pub(crate) fn capture(
        &self,
        mut depth: ExactDepth,
        unit_mm: f64,
        rng: &mut SeededRng,
        image: &mut DepthImage,
    ) {
        let width = depth.width;
        self.cast_shadows(&mut depth);
        self.perturb_outlines(&mut depth, rng);
        if self.blur_radius_px >= 0.5 {
            blur_disparity(&mut depth, self.blur_radius_px.round() as usize);
        }
        if self.scatter_share > 0.0 {
            scatter_light(&mut depth, self.scatter_share, self.scatter_radius_px as usize, rng);
        }
        let pixels = image.reshape(width, depth.depth_m.len() / width);
        let units_per_m = self.depth_scale * (1000.0 / unit_mm) as f32;
        vectorized(
            #[inline(always)]
            || self.measure(&depth, units_per_m, rng, pixels),
        );
        for _ in 0..(self.outlier_share * pixels.len() as f32) as usize {
            let (first, share) = (rng.index_below(pixels.len()), rng.uniform(0.3, 1.2));
            let side = 1 + rng.index_below(2);
            for row in pixels[first..].chunks_mut(width).take(side) {
                row.iter_mut()
                    .take(side)
                    .for_each(|pixel| *pixel = (f64::from(*pixel) * share) as u16);
            }
        }
        let [left, bottom] = self.blank_margins;
        pixels
            .chunks_exact_mut(width)
            .for_each(|row| row[..(left * width as f32) as usize].fill(0));
        let blank_rows = (bottom * (pixels.len() / width) as f32) as usize;
        pixels.rchunks_exact_mut(width).take(blank_rows).for_each(|row| row.fill(0));
    }

    /// A pixel is unlit if a nearer one has taken its place in the projector's image.
    fn cast_shadows(&self, depth: &mut ExactDepth) {
        if self.disparity_px_m == 0.0 {
            return;
        }
        let rows = depth.depth_m.chunks_exact(depth.width);
        for (depths_m, dropouts) in rows.zip(depth.dropout_above.chunks_exact_mut(depth.width)) {
            let mut lit_up_to = f32::NEG_INFINITY;
            for (column, (depth_m, dropout)) in depths_m.iter().zip(dropouts).enumerate() {
                let in_projector = column as f32 + self.disparity_px_m / depth_m;
                if in_projector < lit_up_to {
                    *dropout = f32::NEG_INFINITY;
                } else {
                    lit_up_to = in_projector;
                }
            }
        }
    }

    fn perturb_outlines(&self, depth: &mut ExactDepth, rng: &mut SeededRng) {
        let exact = depth.clone();
        let (width, count) = (exact.width, exact.depth_m.len());
        let [shift_x, shift_y, loss] = [(); 3].map(|()| Patch::sample(GRAIN, rng));
        let lost_above = normal_threshold(self.outline_loss);
        let reach = (1.5 * self.outline_jitter_px).round().max(1.0) as usize;
        for at in reach * width..count.saturating_sub(reach * width) {
            let step_m =
                |apart: usize| (exact.depth_m[at - apart] - exact.depth_m[at + apart]).abs();
            if step_m(reach) < OUTLINE_STEP_M && step_m(reach * width) < OUTLINE_STEP_M {
                continue;
            }
            let (row, column) = (at / width, at % width);
            if column < reach || column + reach >= width {
                continue;
            }
            let [shift_x, shift_y] = [shift_x, shift_y].map(|shift| {
                (shift.row(row, width)[column] * self.outline_jitter_px).round() as isize
            });
            let source = row.saturating_add_signed(shift_y).min(count / width - 1) * width
                + column.saturating_add_signed(shift_x).min(width - 1);
            depth.depth_m[at] = exact.depth_m[source];
            depth.dropout_above[at] = exact.dropout_above[source];
            let across = if step_m(1) > step_m(width) { 1 } else { width };
            if step_m(across) < OUTLINE_STEP_M {
                continue;
            }
            if loss.row(row, width)[column] > lost_above {
                depth.dropout_above[at] = f32::NEG_INFINITY;
            } else if self.flying_pixel_share > 0.0 && rng.chance(self.flying_pixel_share.into()) {
                let [one, other] =
                    [at - across, at + across].map(|side| f64::from(exact.depth_m[side]));
                depth.depth_m[at] = rng.uniform(one, other) as f32;
            }
        }
    }

    #[inline(always)]
    fn measure(
        &self,
        depth: &ExactDepth,
        units_per_m: f32,
        rng: &mut SeededRng,
        pixels: &mut [u16],
    ) {
        let width = depth.width;
        let waves = self.wave_radius_px.round() as usize;
        let patches = [GRAIN, WHITE, WHITE, BLOTCH, BLOTCH, BLOTCH, waves]
            .map(|radius| Patch::sample(radius, rng));
        let [pixel_lost_above, blotch_lost_above] =
            [self.pixel_loss, self.blotch_loss].map(normal_threshold);
        for (row, pixels) in pixels.chunks_exact_mut(width).enumerate() {
            let [grain, white, pixel_loss, ripple, blotch_loss, dropout, wave] =
                patches.map(|patch| patch.row(row, width));
            let depths_m = &depth.depth_m[row * width..][..width];
            let dropout_above = &depth.dropout_above[row * width..][..width];
            for at in 0..width {
                let exact_m = depths_m[at];
                let noise_per_m = self.grain_per_m * grain[at] + self.wave_per_m * wave[at];
                let mut depth_m = exact_m
                    * (1.0 + self.white_share * white[at] + noise_per_m * exact_m)
                    + self.ripple_m * ripple[at];
                depth_m = depth_m.max(self.min_range_m);
                if self.step_per_m > 0.0 {
                    let disparity_steps = (1.0 / (depth_m * self.step_per_m)).round_ties_even();
                    depth_m = 1.0 / (disparity_steps * self.step_per_m);
                }
                let is_read = (exact_m < MAX_RANGE_M)
                    & (self.clips | (exact_m > self.min_range_m))
                    & (dropout[at] <= dropout_above[at])
                    & (pixel_loss[at] <= pixel_lost_above)
                    & (blotch_loss[at] <= blotch_lost_above);
                let units = depth_m * units_per_m;
                let fits = (units > 0.0) & (units < f32::from(u16::MAX));
                pixels[at] = if is_read & fits { nearest_whole(units) as u16 } else { 0 };
            }
        }
    }
}
