//! The lens of an OpenNI2 camera. Its depth is computed free of distortion.

use pedway_core::Lens;

use crate::Mode;
use crate::info::stated_lens;

/// Orbbec calibrates at this width, and other modes are scaled from it.
const CALIBRATED_WIDTH: f32 = 640.0;

/// A principal point that is further from the middle, as a share of the side, is of another mode.
const MAX_DECENTRING: f32 = 0.06;

/// The lens by an Orbbec's factory calibration. Some units have zeros or NaN in its place.
pub(super) fn calibrated(mode: Mode, calibration: [f32; 4]) -> Option<Lens> {
    let [width, height] = [mode.width, mode.height].map(|side| side as f32);
    let (scale, [fx, fy, cx, cy]) = (width / CALIBRATED_WIDTH, calibration);
    // The middle of the first pixel is 0 at every scale.
    let [cx, cy] = [cx, cy].map(|centre| centre * scale + (scale - 1.0) / 2.0);
    let is_central = |centre: f32, side: f32| (centre / side - 0.5).abs() < MAX_DECENTRING;
    stated_lens(mode, [fx * scale, fy * scale, cx, cy], [0.0; 8])
        .filter(|_| is_central(cx, width) && is_central(cy, height))
}

/// The lens by the field of view that every driver states.
pub(super) fn nominal(mode: Mode, fov_rad: [f32; 2]) -> Option<Lens> {
    let sides = [mode.width, mode.height].map(|side| side as f32);
    let [fx, fy] = [0, 1].map(|axis| sides[axis] / 2.0 / (fov_rad[axis] / 2.0).tan());
    let [cx, cy] = sides.map(|side| (side - 1.0) / 2.0);
    stated_lens(mode, [fx, fy, cx, cy], [0.0; 8])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_calibration_is_scaled_to_the_mode_unless_it_is_blank_or_of_another_shape() {
        let half = Mode { width: 320, height: 240, fps: 30 };
        let lens = *calibrated(half, [580.0, 582.0, 315.5, 245.5]).unwrap().intrinsics();
        assert_eq!([lens.fx, lens.fy, lens.cx, lens.cy], [290.0, 291.0, 157.5, 122.5]);
        for useless in [[0.0; 4], [f32::NAN; 4], [580.0, 580.0, 320.0, 200.0]] {
            assert_eq!(calibrated(half, useless), None);
        }
    }
}
