//! The types of sensor, and the noise that each has.

mod capture;

use std::str::FromStr;

use crate::UnknownName;
use crate::kind::look_up;
use crate::rng::SeededRng;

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
}
