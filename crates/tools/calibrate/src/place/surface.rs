//! The passers-by in one frame, as points with normals in the camera's level frame.

use glam::DVec3;
use pedway_core::DepthImage;

use super::levelling::Eye;

/// Neighbouring samples further apart than this lie on different things.
const MAX_STEP_M: f64 = 0.08;
/// A camera that sees this much past a point does not see that point.
const THROUGH_M: f64 = 0.08;

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) position_m: DVec3,
    /// Towards the camera. Zero on an outline.
    pub(super) normal: DVec3,
}

#[derive(Clone, Copy)]
enum Sample {
    Unread,
    Scenery,
    /// An index into the points.
    Body(u32),
}

/// What a camera sees in the direction of a point.
pub(super) enum Sight {
    Body(Point),
    /// Something well behind the point, which so cannot be there.
    Through,
    Nothing,
}

pub(super) struct Surface<'a> {
    pub(super) eye: &'a Eye,
    pub(super) points: Vec<Point>,
    samples: Vec<Sample>,
}

impl<'a> Surface<'a> {
    pub(super) fn new(eye: &'a Eye, image: &DepthImage) -> Self {
        let (grid, view, mut points) = (&eye.grid, &eye.view, Vec::new());
        let sample = |(at, &limit_m): (usize, &f32)| {
            let is_scenery = |depth: f64| depth * view.unit_m >= f64::from(limit_m);
            let Some(ray) = grid.rays[at] else { return Sample::Unread };
            if is_scenery(grid.glimpse(image, at).into()) {
                return Sample::Scenery;
            }
            match grid.depth(image, at) {
                None => Sample::Unread,
                Some(depth) if is_scenery(depth) => Sample::Scenery,
                Some(depth) => {
                    let position_m = view.pose.world_point(ray * depth * view.unit_m);
                    points.push(Point { position_m, normal: DVec3::ZERO });
                    Sample::Body(points.len() as u32 - 1)
                }
            }
        };
        let samples = eye.limits_m.iter().enumerate().map(sample).collect();
        let mut surface = Self { eye, points, samples };
        for at in 0..surface.samples.len() {
            if let Sample::Body(index) = surface.samples[at] {
                surface.points[index as usize].normal = surface.normal_at(at).unwrap_or_default();
            }
        }
        surface
    }

    pub(super) fn towards(&self, point_m: DVec3) -> Sight {
        let pose = &self.eye.view.pose;
        let in_camera = pose.camera_point(point_m);
        let Some(at) = self.eye.grid.sample_of(in_camera) else { return Sight::Nothing };
        match self.samples[at] {
            Sample::Scenery if in_camera.z < f64::from(self.eye.limits_m[at]) => Sight::Through,
            Sample::Body(index) => Sight::Body(self.points[index as usize]),
            _ => Sight::Nothing,
        }
    }

    /// Whether the camera, looking at `point_m`, sees something well behind it.
    pub(super) fn sees_through(&self, point_m: DVec3) -> bool {
        let range_m = |to_m: DVec3| to_m.distance(self.eye.view.pose.position_m);
        match self.towards(point_m) {
            Sight::Body(seen) => range_m(seen.position_m) > range_m(point_m) + THROUGH_M,
            Sight::Through => true,
            Sight::Nothing => false,
        }
    }

    fn position_at(&self, at: usize) -> Option<DVec3> {
        let Sample::Body(index) = *self.samples.get(at)? else { return None };
        Some(self.points[index as usize].position_m)
    }

    /// From the eight samples round it, of which two must face each other along each axis.
    fn normal_at(&self, at: usize) -> Option<DVec3> {
        let (here_m, pitch) = (self.position_at(at)?, self.eye.grid.columns.cast_signed());
        let near = |offset: isize| {
            let there_m = self.position_at(at.checked_add_signed(offset)?)?;
            (there_m.distance_squared(here_m) < MAX_STEP_M.powi(2)).then_some(there_m)
        };
        let slope = |along: isize, across: isize| -> DVec3 {
            let span = |aside: isize| Some(near(aside + along)? - near(aside - along)?);
            [-across, 0, across].into_iter().filter_map(span).sum()
        };
        let normal = slope(1, pitch).cross(slope(pitch, 1)).try_normalize()?;
        Some(normal * normal.dot(self.eye.view.pose.position_m - here_m).signum())
    }
}
