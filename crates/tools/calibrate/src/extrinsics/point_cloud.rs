//! The passers-by in one frame, as points with normals in the camera's level frame.

use glam::DVec3;
use pedway_core::DepthImage;

use super::levelling::LevelledCamera;

/// Neighbouring samples further apart than this lie on different things.
const MAX_STEP_M: f64 = 0.08;
/// A camera that sees this much past a point does not see that point.
const THROUGH_M: f64 = 0.08;

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) position_m: DVec3,
    /// The unit normal, which faces the camera, or zero on an outline.
    pub(super) normal: DVec3,
}

#[derive(Clone, Copy)]
enum SampleClass {
    Unread,
    Scenery,
    /// An index into the points.
    Body(u32),
}

/// What a camera sees in the direction of a point.
pub(super) enum Visibility {
    Body(Point),
    /// Something well behind the point, which so cannot be there.
    Through,
    Nothing,
}

pub(super) struct PointCloud<'a> {
    pub(super) levelled: &'a LevelledCamera,
    pub(super) points: Vec<Point>,
    samples: Vec<SampleClass>,
}

impl<'a> PointCloud<'a> {
    pub(super) fn new(levelled: &'a LevelledCamera, image: &DepthImage) -> Self {
        let (grid, view, mut points) = (&levelled.grid, &levelled.view, Vec::new());
        let sample = |(at, &limit_m): (usize, &f32)| {
            let is_scenery = |depth: f64| depth * view.unit_m >= f64::from(limit_m);
            let Some(ray) = grid.rays[at] else { return SampleClass::Unread };
            if is_scenery(grid.centre_pixel(image, at).into()) {
                return SampleClass::Scenery;
            }
            match grid.depth(image, at) {
                None => SampleClass::Unread,
                Some(depth) if is_scenery(depth) => SampleClass::Scenery,
                Some(depth) => {
                    let position_m = view.pose.world_point(ray * depth * view.unit_m);
                    points.push(Point { position_m, normal: DVec3::ZERO });
                    SampleClass::Body(points.len() as u32 - 1)
                }
            }
        };
        let samples = levelled.limits_m.iter().enumerate().map(sample).collect();
        let mut cloud = Self { levelled, points, samples };
        for at in 0..cloud.samples.len() {
            if let SampleClass::Body(index) = cloud.samples[at] {
                cloud.points[index as usize].normal = cloud.normal_at(at).unwrap_or_default();
            }
        }
        cloud
    }

    pub(super) fn towards(&self, point_m: DVec3) -> Visibility {
        let pose = &self.levelled.view.pose;
        let in_camera = pose.camera_point(point_m);
        let Some(at) = self.levelled.grid.sample_of(in_camera) else { return Visibility::Nothing };
        match self.samples[at] {
            SampleClass::Scenery if in_camera.z < f64::from(self.levelled.limits_m[at]) => {
                Visibility::Through
            }
            SampleClass::Body(index) => Visibility::Body(self.points[index as usize]),
            _ => Visibility::Nothing,
        }
    }

    /// Whether the camera, looking at `point_m`, sees something well behind it.
    pub(super) fn sees_through(&self, point_m: DVec3) -> bool {
        let range_m = |to_m: DVec3| to_m.distance(self.levelled.view.pose.position_m);
        match self.towards(point_m) {
            Visibility::Body(seen) => range_m(seen.position_m) > range_m(point_m) + THROUGH_M,
            Visibility::Through => true,
            Visibility::Nothing => false,
        }
    }

    fn position_at(&self, at: usize) -> Option<DVec3> {
        let SampleClass::Body(index) = *self.samples.get(at)? else { return None };
        Some(self.points[index as usize].position_m)
    }

    /// Estimates a normal from the eight samples round it, of which two must face each other along
    /// each axis.
    fn normal_at(&self, at: usize) -> Option<DVec3> {
        let (here_m, pitch) = (self.position_at(at)?, self.levelled.grid.columns.cast_signed());
        let near = |offset: isize| {
            let there_m = self.position_at(at.checked_add_signed(offset)?)?;
            (there_m.distance_squared(here_m) < MAX_STEP_M.powi(2)).then_some(there_m)
        };
        let slope = |along: isize, across: isize| -> DVec3 {
            let span = |aside: isize| Some(near(aside + along)? - near(aside - along)?);
            [-across, 0, across].into_iter().filter_map(span).sum()
        };
        let normal = slope(1, pitch).cross(slope(pitch, 1)).try_normalize()?;
        Some(normal * normal.dot(self.levelled.view.pose.position_m - here_m).signum())
    }
}
