//! What a real sensor makes of exact depth: steps, noise, shadows, ragged edges and holes.

use std::str::FromStr;

use pedway_core::{DepthImage, nearest_whole, vectorized};

use crate::UnknownName;
use crate::camera::ExactDepth;
use crate::kind::look_up;
use crate::noise::{BLOTCH, GRAIN, Patch, WHITE, normal_threshold};
use crate::optics::{blur_disparity, scatter_light};
use crate::rng::SeededRng;

/// Neighbouring pixels this far apart in depth lie on either side of an outline.
const OUTLINE_STEP_M: f32 = 0.08;

/// Beyond this no sensor gives a reading.
const MAX_RANGE_M: f32 = 12.0;

/// How a camera measures depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SensorType {
    /// Persee and Astra: depth comes in steps, and the projector casts shadows.
    #[default]
    StructuredLight,
    /// Femto and Kinect v2: fine noise, and stray depths along outlines.
    TimeOfFlight,
    /// RealSense and Gemini 330: outlines are blurred, and surfaces ripple more the further they are.
    Stereo,
}

impl FromStr for SensorType {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let named = [
            (Self::StructuredLight, "structured-light"),
            (Self::TimeOfFlight, "time-of-flight"),
            (Self::Stereo, "stereo"),
        ];
        look_up(name, named.into_iter())
    }
}

/// The noise model of one sensor.
#[derive(Clone, Debug)]
pub(crate) struct Sensor {
    /// The ratio of reported depth to true depth.
    pub(crate) depth_scale: f32,
    /// Depth is quantised in steps of this times depth squared, or not at all if this is 0.
    step_per_m: f32,
    /// Noise in grains is this times depth squared.
    grain_per_m: f32,
    /// Noise in waves is this times depth squared, and is blurred over this many pixels.
    wave_per_m: f32,
    wave_radius_px: f32,
    /// The radius of the window in which a stereo camera matches its two images.
    blur_radius_px: f32,
    /// The share of light that strays in a time-of-flight lens, and how far.
    scatter_share: f32,
    scatter_radius_px: f32,
    /// Anything nearer gives this depth if `clips`, and otherwise none.
    pub(crate) min_range_m: f32,
    pub(crate) clips: bool,
    /// The shares of the image that are blank at its left and at its bottom.
    blank_margins: [f32; 2],
    /// Noise of single pixels is this times depth.
    white_share: f32,
    /// The deviation of a ripple that stands in for folds of cloth and hair.
    ripple_m: f32,
    /// Focal length times the distance from the projector, whose side is the sign.
    disparity_px_m: f32,
    /// The standard deviation of the random shift of outlines.
    outline_jitter_px: f32,
    /// The shares of outline pixels that are lost, and that become flying pixels between the two
    /// surfaces.
    outline_loss: f32,
    flying_pixel_share: f32,
    /// Shares of all pixels lost singly, and in blotches.
    pixel_loss: f32,
    blotch_loss: f32,
    /// The number of outliers per pixel.
    outlier_share: f32,
}

impl Sensor {
    /// Makes a sensor in good order.
    pub(crate) fn typical(sensor_type: SensorType, focal_px: f64) -> Self {
        let structured_light = Self {
            depth_scale: 1.0,
            step_per_m: 0.0029,
            grain_per_m: 0.0012,
            wave_per_m: 0.0,
            wave_radius_px: focal_px as f32 / 100.0,
            blur_radius_px: 0.0,
            scatter_share: 0.0,
            scatter_radius_px: focal_px as f32 / 8.0,
            min_range_m: 0.2,
            clips: false,
            blank_margins: [0.0; 2],
            white_share: 0.0,
            ripple_m: 0.003,
            disparity_px_m: 0.075 * focal_px as f32,
            outline_jitter_px: 0.8,
            outline_loss: 0.4,
            flying_pixel_share: 0.0,
            pixel_loss: 0.001,
            blotch_loss: 0.005,
            outlier_share: 0.0,
        };
        match sensor_type {
            SensorType::StructuredLight => structured_light,
            SensorType::TimeOfFlight => Self {
                step_per_m: 0.0,
                grain_per_m: 0.0003,
                white_share: 0.003,
                disparity_px_m: 0.0,
                outline_jitter_px: 0.3,
                flying_pixel_share: 0.5,
                pixel_loss: 0.005,
                outlier_share: 1e-4,
                scatter_share: 0.003,
                ..structured_light
            },
            SensorType::Stereo => Self {
                step_per_m: 0.0008,
                grain_per_m: 0.0005,
                wave_per_m: 0.0025,
                blur_radius_px: focal_px as f32 / 350.0,
                disparity_px_m: 0.05 * focal_px as f32,
                outline_loss: 0.15,
                ..structured_light
            },
        }
    }

    /// Draws a sensor that is anything from flawless to far worse than typical, but never so bad
    /// that a head at `range_m` is lost in its noise. A network would only learn to guess from that.
    pub(crate) fn sample(
        sensor_type: SensorType,
        focal_px: f64,
        range_m: f64,
        rng: &mut SeededRng,
    ) -> Self {
        let (typical, range_m) = (Self::typical(sensor_type, focal_px), range_m as f32);
        let per_m = |worst_m: f32| worst_m / (range_m * range_m);
        // Holes are drawn in pixels, and those of a coarse sensor would swallow whole heads.
        let is_fine = f64::from(range_m / (focal_px as f32) < 0.02);
        let mut up_to =
            |probability: f64, most: f32| rng.uniform_or_zero(probability, 0.0, most.into()) as f32;
        Self {
            step_per_m: up_to(0.9, (typical.step_per_m * 1.7).min(per_m(0.07))),
            grain_per_m: up_to(0.8, (typical.grain_per_m * 2.2).min(per_m(0.03))),
            wave_per_m: up_to(0.95, (typical.wave_per_m * 2.2).min(per_m(0.075))),
            wave_radius_px: typical.wave_radius_px * (0.5 + up_to(1.0, 1.5)),
            blur_radius_px: up_to(0.85, typical.blur_radius_px * 2.5),
            scatter_share: up_to(0.25, typical.scatter_share * 4.0),
            scatter_radius_px: typical.scatter_radius_px * (0.4 + up_to(1.0, 1.2)),
            blank_margins: [up_to(0.06, 0.25), up_to(0.06, 0.25)],
            white_share: up_to(0.8, (0.001 + typical.white_share * 3.0).min(0.025 / range_m)),
            ripple_m: up_to(0.7, 0.012),
            disparity_px_m: up_to(0.9, typical.disparity_px_m * 1.6),
            outline_jitter_px: up_to(0.7, focal_px as f32 / 300.0),
            outline_loss: up_to(0.7, typical.outline_loss * (1.0 + 1.5 * is_fine as f32)),
            flying_pixel_share: up_to(0.8, typical.flying_pixel_share * 2.0),
            pixel_loss: up_to(0.06 * is_fine, 0.55),
            blotch_loss: up_to(0.12 * is_fine, 0.22),
            outlier_share: up_to(0.3, 5e-4),
            ..typical
        }
    }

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
