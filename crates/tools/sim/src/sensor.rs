//! What a real sensor makes of exact depth: steps, noise, shadows, ragged edges and holes.

use std::str::FromStr;

use pedway_core::{DepthImage, nearest_whole, vectorized};

use crate::UnknownName;
use crate::camera::Exposure;
use crate::dice::Dice;
use crate::kind::look_up;
use crate::noise::{BLOTCH, GRAIN, WHITE, exceeded_with};

/// Neighbouring pixels this far apart in depth lie on either side of an outline.
const OUTLINE_STEP_M: f32 = 0.08;

/// Beyond this no sensor gives a reading.
const MAX_RANGE_M: f32 = 12.0;

/// How a camera measures depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SensorType {
    /// Persee, Astra and Gemini: depth comes in steps, and the projector casts shadows.
    #[default]
    StructuredLight,
    /// Femto and Kinect v2: fine noise, and stray depths along outlines.
    TimeOfFlight,
}

impl FromStr for SensorType {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let named =
            [(Self::StructuredLight, "structured-light"), (Self::TimeOfFlight, "time-of-flight")];
        look_up(name, named.into_iter())
    }
}

/// One sensor's faults.
#[derive(Clone, Debug)]
pub(crate) struct Sensor {
    /// Reported over true depth.
    pub(crate) depth_scale: f32,
    /// Depth steps are this times depth squared. 0 for none.
    step_per_m: f32,
    /// Noise in grains is this times depth squared.
    grain_per_m: f32,
    /// Noise of single pixels is this times depth.
    white_share: f32,
    /// Stands in for folds of cloth and hair.
    ripple_m: f32,
    /// Focal length times the distance from the projector, whose side is the sign.
    disparity_px_m: f32,
    /// How far outlines wander.
    wander_px: f32,
    /// Shares of outline pixels that are lost, and that float between the two surfaces.
    outline_loss: f32,
    outline_blend: f32,
    /// Shares of all pixels lost singly, and in blotches.
    pixel_loss: f32,
    blotch_loss: f32,
    /// Wild readings per pixel.
    spike_share: f32,
}

impl Sensor {
    /// A sensor in good order.
    pub(crate) fn typical(sensor_type: SensorType, focal_px: f64) -> Self {
        let structured_light = Self {
            depth_scale: 1.0,
            step_per_m: 0.0029,
            grain_per_m: 0.0012,
            white_share: 0.0,
            ripple_m: 0.003,
            disparity_px_m: 0.075 * focal_px as f32,
            wander_px: 0.8,
            outline_loss: 0.4,
            outline_blend: 0.0,
            pixel_loss: 0.001,
            blotch_loss: 0.005,
            spike_share: 0.0,
        };
        match sensor_type {
            SensorType::StructuredLight => structured_light,
            SensorType::TimeOfFlight => Self {
                step_per_m: 0.0,
                grain_per_m: 0.0003,
                white_share: 0.003,
                disparity_px_m: 0.0,
                wander_px: 0.3,
                outline_blend: 0.5,
                pixel_loss: 0.005,
                spike_share: 1e-4,
                ..structured_light
            },
        }
    }

    /// Anything from flawless to far worse than typical.
    pub(crate) fn draw(sensor_type: SensorType, focal_px: f64, dice: &mut Dice) -> Self {
        let typical = Self::typical(sensor_type, focal_px);
        let mut up_to =
            |probability: f64, most: f32| dice.sometimes(probability, 0.0, most.into()) as f32;
        Self {
            step_per_m: up_to(0.9, typical.step_per_m * 1.7),
            grain_per_m: up_to(0.8, typical.grain_per_m * 2.2),
            white_share: up_to(0.8, 0.001 + typical.white_share * 3.0),
            ripple_m: up_to(0.7, 0.012),
            disparity_px_m: up_to(0.9, typical.disparity_px_m * 2.0),
            wander_px: up_to(0.7, focal_px as f32 / 250.0),
            outline_loss: up_to(0.8, 1.0),
            outline_blend: up_to(0.8, typical.outline_blend * 2.0),
            pixel_loss: up_to(0.1, 0.55),
            blotch_loss: up_to(0.2, 0.25),
            spike_share: up_to(0.3, 5e-4),
            depth_scale: 1.0,
        }
    }

    pub(crate) fn read(
        &self,
        mut exposure: Exposure,
        unit_mm: f64,
        dice: &mut Dice,
        image: &mut DepthImage,
    ) {
        let width = exposure.width;
        self.cast_shadows(&mut exposure);
        self.fray_outlines(&mut exposure, dice);
        let pixels = image.reshape(width, exposure.depth_m.len() / width);
        let units_per_m = self.depth_scale * (1000.0 / unit_mm) as f32;
        vectorized(
            #[inline(always)]
            || self.measure(&exposure, units_per_m, dice, pixels),
        );
        for _ in 0..(self.spike_share * pixels.len() as f32) as usize {
            let (first, share) = (dice.below(pixels.len()), dice.between(0.3, 1.2));
            let side = 1 + dice.below(2);
            for row in pixels[first..].chunks_mut(width).take(side) {
                row.iter_mut()
                    .take(side)
                    .for_each(|pixel| *pixel = (f64::from(*pixel) * share) as u16);
            }
        }
    }

    /// A pixel is unlit if a nearer one has taken its place in the projector's image.
    fn cast_shadows(&self, exposure: &mut Exposure) {
        if self.disparity_px_m == 0.0 {
            return;
        }
        let rows = exposure.depth_m.chunks_exact(exposure.width);
        for (depths_m, darks) in rows.zip(exposure.dark_above.chunks_exact_mut(exposure.width)) {
            let mut lit_up_to = f32::NEG_INFINITY;
            for (column, (depth_m, dark)) in depths_m.iter().zip(darks).enumerate() {
                let in_projector = column as f32 + self.disparity_px_m / depth_m;
                if in_projector < lit_up_to {
                    *dark = f32::NEG_INFINITY;
                } else {
                    lit_up_to = in_projector;
                }
            }
        }
    }

    fn fray_outlines(&self, exposure: &mut Exposure, dice: &mut Dice) {
        let exact = exposure.clone();
        let (width, count) = (exact.width, exact.depth_m.len());
        let [shift_x, shift_y, loss] = [(); 3].map(|()| GRAIN.patch(dice));
        let lost_above = exceeded_with(self.outline_loss);
        let reach = (1.5 * self.wander_px).round().max(1.0) as usize;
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
            let [shift_x, shift_y] = [shift_x, shift_y]
                .map(|shift| (shift.row(row, width)[column] * self.wander_px).round() as isize);
            let source = row.saturating_add_signed(shift_y).min(count / width - 1) * width
                + column.saturating_add_signed(shift_x).min(width - 1);
            exposure.depth_m[at] = exact.depth_m[source];
            exposure.dark_above[at] = exact.dark_above[source];
            let across = if step_m(1) > step_m(width) { 1 } else { width };
            if step_m(across) < OUTLINE_STEP_M {
                continue;
            }
            if loss.row(row, width)[column] > lost_above {
                exposure.dark_above[at] = f32::NEG_INFINITY;
            } else if self.outline_blend > 0.0 && dice.chance(self.outline_blend.into()) {
                let [one, other] =
                    [at - across, at + across].map(|side| f64::from(exact.depth_m[side]));
                exposure.depth_m[at] = dice.between(one, other) as f32;
            }
        }
    }

    #[inline(always)]
    fn measure(&self, exposure: &Exposure, units_per_m: f32, dice: &mut Dice, pixels: &mut [u16]) {
        let width = exposure.width;
        let patches =
            [&GRAIN, &WHITE, &WHITE, &BLOTCH, &BLOTCH, &BLOTCH].map(|texture| texture.patch(dice));
        let [pixel_lost_above, blotch_lost_above] =
            [self.pixel_loss, self.blotch_loss].map(exceeded_with);
        for (row, pixels) in pixels.chunks_exact_mut(width).enumerate() {
            let [grain, white, pixel_loss, ripple, blotch_loss, dark] =
                patches.map(|patch| patch.row(row, width));
            let depths_m = &exposure.depth_m[row * width..][..width];
            let dark_above = &exposure.dark_above[row * width..][..width];
            for at in 0..width {
                let exact_m = depths_m[at];
                let mut depth_m = exact_m
                    * (1.0 + self.white_share * white[at] + self.grain_per_m * grain[at] * exact_m)
                    + self.ripple_m * ripple[at];
                if self.step_per_m > 0.0 {
                    let disparity_steps = (1.0 / (depth_m * self.step_per_m)).round_ties_even();
                    depth_m = 1.0 / (disparity_steps * self.step_per_m);
                }
                let is_read = (exact_m < MAX_RANGE_M)
                    & (dark[at] <= dark_above[at])
                    & (pixel_loss[at] <= pixel_lost_above)
                    & (blotch_loss[at] <= blotch_lost_above);
                let units = depth_m * units_per_m;
                let fits = (units > 0.0) & (units < f32::from(u16::MAX));
                pixels[at] = if is_read & fits { nearest_whole(units) as u16 } else { 0 };
            }
        }
    }
}
