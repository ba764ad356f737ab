//! What a camera can see from where it hangs.

use glam::{DVec2, DVec3};
use pedway_core::{Area, Camera, Lens, MissingIntrinsics, Pose};

/// No depth camera finds people further off than this.
pub const MAX_RANGE_M: f64 = 10.0;
/// Points along each side of an outline, which distortion bends.
const STEPS_PER_SIDE: usize = 8;

/// A camera's intrinsics and extrinsics.
#[derive(Clone, Copy)]
pub struct View {
    pub lens: Lens,
    pub pose: Pose,
    /// Metres in one step of a pixel's value.
    pub unit_m: f64,
}

impl View {
    pub fn of(camera: &Camera) -> Result<Self, MissingIntrinsics> {
        let unit_m = camera.depth_unit_mm / 1000.0;
        Ok(Self { lens: camera.lens()?, pose: camera.pose(), unit_m })
    }

    /// Whether a point of the world is on the image, with `margin_m` to spare all round it.
    #[inline]
    pub fn shows(&self, point_m: DVec3, margin_m: f64) -> bool {
        let (point_m, k) = (self.pose.camera_point(point_m), self.lens.intrinsics());
        let Some(pixel) = self.lens.pixel(point_m) else { return false };
        let margin_px = DVec2::new(k.fx, k.fy) * margin_m / point_m.z;
        let last = DVec2::new(k.width as f64, k.height as f64) - 1.0;
        pixel.cmpge(margin_px).all()
            && pixel.cmple(last - margin_px).all()
            && point_m.z < MAX_RANGE_M
            && self.lens.shows(point_m)
    }

    /// The edge of what is seen at `height_m` above the floor.
    pub fn outline(&self, height_m: f64) -> Vec<[f64; 2]> {
        let k = self.lens.intrinsics();
        let last = DVec2::new(k.width as f64, k.height as f64) - 1.0;
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO].map(|c| c * last);
        let along =
            |side: &[DVec2], step| side[0].lerp(side[1], step as f64 / STEPS_PER_SIDE as f64);
        let border = corners
            .windows(2)
            .flat_map(|side| (0..STEPS_PER_SIDE).map(move |step| along(side, step)));
        let drop_m = (self.pose.position_m.z - height_m).max(0.0);
        let reach = |pixel: DVec2| {
            let ray = self.pose.world_from_camera * self.lens.ray(pixel.x, pixel.y);
            let depth_m = (drop_m / (-ray.z).max(1e-9)).min(MAX_RANGE_M);
            (self.pose.position_m + ray * depth_m).truncate().into()
        };
        border.map(|pixel| reach(self.last_usable_pixel_towards(pixel))).collect()
    }

    /// Returns the outermost usable pixel between the middle and `border`. A wide lens's distortion
    /// cannot be undone up to the border.
    fn last_usable_pixel_towards(&self, border: DVec2) -> DVec2 {
        let middle = self.lens.pixel(DVec3::Z).unwrap_or(border);
        let mut inwards = (0..=50).map(|step| border.lerp(middle, f64::from(step) / 50.0));
        inwards.find(|pixel| self.lens.sees(pixel.x, pixel.y)).unwrap_or(middle)
    }

    /// The rectangle round [`Self::outline`].
    pub fn bounds(&self, height_m: f64) -> Area {
        bounds_of(self.outline(height_m))
    }
}

/// The rectangle round some points. With none it holds nothing.
pub fn bounds_of(points_m: impl IntoIterator<Item = [f64; 2]>) -> Area {
    let nothing = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    let (low, high) = points_m
        .into_iter()
        .fold(nothing, |(low, high), point| (low.min(point.into()), high.max(point.into())));
    Area { x: [low.x, high.x], y: [low.y, high.y] }
}

/// Every two of `areas` that overlap, by index with the lower first, and what they share.
pub fn overlaps(areas: &[Area]) -> impl Iterator<Item = ([usize; 2], Area)> {
    let pairs = (0..areas.len()).flat_map(|a| (a + 1..areas.len()).map(move |b| [a, b]));
    pairs.filter_map(|pair| {
        let [a, b] = pair.map(|index| areas[index]);
        let share = |a: [f64; 2], b: [f64; 2]| [a[0].max(b[0]), a[1].min(b[1])];
        let shared = Area { x: share(a.x, b.x), y: share(a.y, b.y) };
        shared.size_m().iter().all(|&side_m| side_m > 0.0).then_some((pair, shared))
    })
}
