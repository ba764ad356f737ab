//! Whether a site's lens is that of the device that hangs there.

use std::fmt;

use pedway_core::{Camera, Lens};

/// A head that is misplaced by more than this is worth a warning. Two calibrations of one camera
/// differ by less.
const NOTABLE_M: f64 = 0.02;

/// From this on, neighbouring cameras show one head as two.
const HARMFUL_M: f64 = 0.10;

const HEAD_HEIGHT_M: f64 = 1.7;

/// The corners of a very wide lens are blank, so rays beyond about 50 degrees are left out.
const MAX_RAY_SLOPE: f64 = 1.2;

/// The image is sampled at this many steps along each side.
const STEPS: usize = 16;

/// How far the site's lens is from the device's.
pub(crate) struct LensCheck {
    device: Lens,
    /// The furthest that a head is misplaced, anywhere in the image.
    error_m: f64,
}

impl LensCheck {
    /// It is `None` if the site has no lens, or one for another size of image.
    pub(crate) fn new(camera: &Camera, device: Lens) -> Option<Self> {
        let site = camera.lens().ok()?;
        let size = |lens: &Lens| [lens.intrinsics().width, lens.intrinsics().height];
        let [width, height] = Some(size(&device)).filter(|&it| it == size(&site))?;
        let along = |side: usize| (0..=STEPS).map(move |step| (step * (side - 1) / STEPS) as f64);
        let pixels = along(width).flat_map(|column| along(height).map(move |row| (column, row)));
        let slope_errors = pixels.filter_map(|(column, row)| {
            let ray = device.ray(column, row);
            let is_seen = device.sees(column, row) && ray.truncate().length() < MAX_RAY_SLOPE;
            is_seen.then(|| ray.distance(site.ray(column, row)))
        });
        let distance_m = (camera.position[2] - HEAD_HEIGHT_M).max(0.5);
        Some(Self { device, error_m: distance_m * slope_errors.fold(0.0, f64::max) })
    }

    pub(crate) fn is_notable(&self) -> bool {
        self.error_m > NOTABLE_M
    }

    pub(crate) fn is_harmful(&self) -> bool {
        self.error_m > HARMFUL_M
    }
}

impl fmt::Display for LensCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error_cm = 100.0 * self.error_m;
        if !self.is_notable() {
            return write!(f, "the site's lens agrees with the device's, to {error_cm:.1} cm");
        }
        write!(
            f,
            "the site's lens disagrees with the device's, and puts heads up to {error_cm:.0} cm \
             off; remove its `intrinsics`, or write intrinsics = {}",
            self.device.to_toml()
        )
    }
}

#[cfg(test)]
mod tests {
    use pedway_core::Intrinsics;

    use super::*;

    #[test]
    fn the_error_is_that_of_a_head_in_the_corner_of_the_image() {
        let camera = Camera::new("cam0", Intrinsics::ASTRA, [0.0, 0.0, 4.2], [0.0; 3]);
        let check = |fx: f64| {
            let lens = Lens::new(Intrinsics { fx, fy: fx, ..Intrinsics::ASTRA }, false);
            LensCheck::new(&camera, lens).unwrap()
        };
        let expected_m = 2.5 * 319.5_f64.hypot(239.5) * (1.0 / 500.0 - 1.0 / 570.34);
        assert!((check(500.0).error_m - expected_m).abs() < 1e-9);
        let verdicts =
            [572.0, 585.0, 500.0].map(check).map(|it| (it.is_notable(), it.is_harmful()));
        assert_eq!(verdicts, [(false, false), (true, false), (true, true)]);
    }
}
