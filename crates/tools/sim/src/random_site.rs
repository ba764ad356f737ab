//! Random cameras over a small floor, from a door at 2.1 m to a hall at 7 m.

use glam::DVec2;
use pedway_core::{Area, Camera, Intrinsics, Site};

use crate::rng::SeededRng;

/// The height at which a view is measured.
const HEAD_HEIGHT_M: f64 = 1.6;

/// A high camera shows only this much of its view, as more would add nothing new to learn from.
const MAX_HALF_VIEW_M: f64 = 1.7;
const MAX_HALF_AREA_M: f64 = 2.0;

/// The highest cameras are tilted less, to stay within this of the heads.
const MAX_RANGE_M: f64 = 5.6;

/// Returns a site, and the distance from its cameras to the heads that they look at.
pub(crate) fn sample_site(rng: &mut SeededRng) -> (Site, f64) {
    let [low_m, high_m] =
        rng.choose(&[[2.1, 2.5], [2.1, 2.8], [2.4, 3.2], [3.0, 4.5], [3.5, 5.0], [4.5, 7.0]]);
    let height_m = rng.uniform(low_m, high_m);
    let tilt_rad = rng.uniform_or_zero(0.3, 0.1, 0.85);
    let tilt_rad = tilt_rad.min(((height_m - HEAD_HEIGHT_M) / MAX_RANGE_M).acos());
    let range_m = (height_m - HEAD_HEIGHT_M) / tilt_rad.cos();
    let intrinsics = sample_intrinsics(range_m, rng);
    let view_m = DVec2::new(intrinsics.cx, intrinsics.cy) / intrinsics.fx * range_m * 2.0;
    let (columns, rows) = match tilt_rad > 0.35 {
        true => (1, 1),
        false => rng.choose(&[(1, 1), (1, 1), (1, 1), (2, 1), (1, 2), (2, 2)]),
    };
    let pitch_m = view_m * DVec2::new(rng.uniform(0.55, 1.0), rng.uniform(0.55, 1.0));
    let spread_m = pitch_m * DVec2::new(f64::from(columns - 1), f64::from(rows - 1));
    let yaw = DVec2::from_angle(rng.uniform_or_zero(0.5, 0.0, 6.3));

    let half_m = (spread_m + view_m * DVec2::new(1.0, tilt_rad.cos().recip())) / 2.0;
    let half_m = (yaw.x * half_m).abs() + (yaw.y * DVec2::new(half_m.y, half_m.x)).abs();
    let half_m = (half_m + 0.1).min(DVec2::splat(MAX_HALF_AREA_M));
    let mut site = Site::new(Area { x: [-half_m.x, half_m.x], y: [-half_m.y, half_m.y] });
    // A tilted camera stands back, so that it looks at the heads in the middle.
    let back_m = DVec2::Y * range_m * tilt_rad.sin();
    for index in 0..columns * rows {
        let on_grid = pitch_m * DVec2::new(f64::from(index % columns), f64::from(index / columns));
        let facing = rng.sign();
        let position = yaw.rotate(on_grid - spread_m / 2.0 - facing * back_m).extend(height_m);
        let rotation_deg = [
            tilt_rad.to_degrees() + rng.plus_or_minus(4.0),
            rng.plus_or_minus(4.0),
            (yaw * facing).to_angle().to_degrees(),
        ];
        let id = format!("cam{index}");
        site.cameras.push(Camera::new(id, intrinsics, position.into(), rotation_deg));
    }
    (site, range_m)
}

/// No lens is much finer than the stitcher samples, since those pixels would be rendered in vain.
fn sample_intrinsics(range_m: f64, rng: &mut SeededRng) -> Intrinsics {
    let pixel_m =
        if rng.chance(0.8) { rng.uniform(0.008, 0.016) } else { rng.uniform(0.016, 0.032) };
    let focal = range_m.max(1.0) / pixel_m;
    let half_width = focal * rng.uniform(0.5, 1.1).min(MAX_HALF_VIEW_M / range_m);
    let [cx, cy] = [half_width, half_width * rng.uniform(0.56, 0.9)].map(f64::round);
    let (width, height) = (2 * cx as usize, 2 * cy as usize);
    Intrinsics { width, height, fx: focal, fy: focal, cx, cy, distortion: [0.0; 5] }
}
