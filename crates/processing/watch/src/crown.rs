//! Where one camera alone sees a head that was found in the fused map.

use glam::{DVec2, DVec3};
use pedway_core::DepthImage;

use crate::view::View;

/// The window has this many samples on each side of its middle, this far apart.
const REACH: i32 = 8;
const SPACING_M: f64 = 0.03;
const SAMPLES: usize = (2 * REACH as usize + 1).pow(2);

/// The crown of a head is the part within this much of its top, which both cameras can see.
const CROWN_DEPTH_M: f64 = 0.1;
const CROWN_RADIUS_M: f64 = 0.14;
/// The top that one camera sees lies within this of the height in the fused map.
const HEIGHT_SLACK_M: f64 = 0.12;
/// A small child's crown gives about twice as many.
const MIN_SAMPLES: usize = 9;
/// A camera that sees this far past the middle of a head sees no head there.
const THROUGH_M: f64 = 0.3;

pub(crate) enum Crown {
    At(DVec2),
    /// The camera sees through the place, and no head near it.
    Absent,
    /// It is hidden, returns no depth, or is lost among higher things.
    Unclear,
}

/// Finds in one image the crown of the head whose top is `top_m`, a world point that must be in
/// view.
pub(crate) fn crown_near(top_m: DVec3, view: &View, image: &DepthImage) -> Crown {
    let middle = view.pose.camera_point(top_m - DVec3::Z * CROWN_DEPTH_M / 2.0);
    let pixel_of = |step: DVec3| view.lens.pixel(middle + step * SPACING_M).unwrap_or(DVec2::NAN);
    // Over so small a window the lens is linear.
    let origin = pixel_of(DVec3::ZERO);
    let [right, down] = [DVec3::X, DVec3::Y].map(|step| pixel_of(step) - origin);
    let size = DVec2::new(image.width() as f64, image.height() as f64);
    let depth_m = |column: f64, row: f64| {
        let pixel = origin + right * column + down * row + 0.5;
        let is_inside = pixel.cmpge(DVec2::ZERO).all() && pixel.cmplt(size).all();
        let at = is_inside.then(|| pixel.y as usize * image.width() + pixel.x as usize)?;
        Some(f64::from(image.pixels()[at]) * view.unit_m).filter(|&depth_m| depth_m > 0.0)
    };

    let (mut points_m, mut count) = ([DVec3::ZERO; SAMPLES], 0);
    let [ray, ray_right, ray_down] = [middle, DVec3::X * SPACING_M, DVec3::Y * SPACING_M]
        .map(|vector| view.pose.world_from_camera * vector / middle.z);
    for row in (-REACH..=REACH).map(f64::from) {
        for column in (-REACH..=REACH).map(f64::from) {
            let Some(depth_m) = depth_m(column, row) else { continue };
            points_m[count] =
                view.pose.position_m + (ray + ray_right * column + ray_down * row) * depth_m;
            count += usize::from(points_m[count].z > top_m.z - HEIGHT_SLACK_M - CROWN_DEPTH_M);
        }
    }
    match mean_shift(top_m, &points_m[..count]) {
        Some(position_m) => Crown::At(position_m),
        None if depth_m(0.0, 0.0).is_some_and(|m| m > middle.z + THROUGH_M) => Crown::Absent,
        None => Crown::Unclear,
    }
}

/// Moves by mean shift from `top_m` to the middle of the nearest crown, if that is as high.
fn mean_shift(top_m: DVec3, points_m: &[DVec3]) -> Option<DVec2> {
    let (mut centre_m, mut height_m) = (top_m.truncate(), 0.0);
    for _ in 0..5 {
        let is_near =
            |point: &&DVec3| point.truncate().distance_squared(centre_m) < CROWN_RADIUS_M.powi(2);
        // The second highest, since one may be a wild reading.
        [_, height_m] =
            points_m.iter().filter(is_near).fold([0.0_f64; 2], |[first, second], point| {
                [first.max(point.z), second.max(first.min(point.z))]
            });
        let (mut sum, mut count) = (DVec3::ZERO, 0);
        for point in points_m.iter().filter(is_near) {
            let weight = (point.z - height_m + CROWN_DEPTH_M).clamp(0.0, CROWN_DEPTH_M / 2.0);
            sum += point.with_z(1.0) * weight;
            count += usize::from(weight > 0.0);
        }
        if count == 0 {
            return None;
        }
        let next_m = sum.truncate() / sum.z;
        let has_settled = next_m.distance(centre_m) < SPACING_M / 4.0;
        centre_m = next_m;
        if has_settled {
            height_m = if count < MIN_SAMPLES { 0.0 } else { height_m };
            break;
        }
    }
    ((height_m - top_m.z).abs() < HEIGHT_SLACK_M).then_some(centre_m)
}
