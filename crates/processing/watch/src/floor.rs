//! Finds the floor among one camera's readings, whatever stands on it.

use glam::{DMat3, DVec3};
use pedway_core::Pose;

/// A reading within this share of the floor's depth is of the floor. As a share, it follows the
/// noise of a far reading, and holds whatever the depth unit is.
const TOLERANCE: f64 = 0.015;
/// A reading this much too deep shows that a plane is not the lowest.
const BEYOND: f64 = 3.0 * TOLERANCE;
/// A plane that is turned further than this from the expected one is a wall.
const MAX_TILT_DEG: f64 = 50.0;
/// Fewer readings than this fix no plane.
const MIN_READINGS: usize = 24;

/// What one pixel measured.
#[derive(Clone, Copy)]
pub struct Reading {
    /// The pixel's direction in the camera's frame, scaled to z = 1.
    pub ray: DVec3,
    pub depth_m: f64,
}

/// A plane in a camera's frame. Its dot product with a ray is one over the depth at which they
/// meet, so fitting it is linear.
#[derive(Clone, Copy, Debug)]
pub struct FloorPlane(DVec3);

/// A floor, and how well the readings bear it out.
pub struct PlaneFit {
    pub floor: FloorPlane,
    /// The share of the readings that lie on the plane.
    pub share: f64,
    /// The share of the readings that lie under the plane.
    pub share_beyond: f64,
    /// How far over the view those on it are spread: 1 as far as all readings, 0 along one line.
    pub spread: f64,
}

impl FloorPlane {
    /// Where a camera at `pose` expects the floor.
    pub fn under(pose: &Pose) -> Self {
        Self(pose.world_from_camera.transpose() * DVec3::NEG_Z / pose.position_m.z)
    }

    pub fn height_m(self) -> f64 {
        self.0.length_recip()
    }

    pub fn down(self) -> DVec3 {
        self.0.normalize()
    }

    pub fn angle_to_deg(self, other: Self) -> f64 {
        self.0.angle_between(other.0).to_degrees()
    }

    /// This plane moved `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self(self.0.lerp(other.0, share))
    }

    /// Finds by RANSAC the lowest large plane that is roughly parallel to this one, among `trials`
    /// drawn at random and this one itself. The draws depend on `seed` alone.
    pub fn ransac(self, readings: &[Reading], trials: usize, seed: u64) -> Option<PlaneFit> {
        if readings.len() < MIN_READINGS {
            return None;
        }
        let mut state = seed;
        let mut draw = || {
            // Knuth's linear congruential generator, whose high bits are good enough for this.
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            &readings[(state >> 33) as usize % readings.len()]
        };
        let drawn = (0..trials).filter_map(|_| Self::least_squares([draw(), draw(), draw()]));
        let level = drawn.filter(|plane| plane.angle_to_deg(self) < MAX_TILT_DEG);
        let mut floor = level.chain([self]).max_by_key(|plane| {
            let [on, beyond] = plane.count_on_and_beyond(readings);
            on.cast_signed() - beyond.cast_signed()
        })?;
        for _ in 0..5 {
            floor =
                Self::least_squares(readings.iter().filter(|reading| floor.is_inlier(reading)))?;
        }
        let [on, beyond] = floor.count_on_and_beyond(readings);
        let share_of = |count: usize| count as f64 / readings.len() as f64;
        (on >= MIN_READINGS && floor.angle_to_deg(self) < MAX_TILT_DEG).then(|| PlaneFit {
            floor,
            share: share_of(on),
            share_beyond: share_of(beyond),
            spread: extent(readings.iter().filter(|reading| floor.is_inlier(reading)))
                / extent(readings.iter()),
        })
    }

    /// Fits a plane in inverse depth, unless the readings fix none.
    fn least_squares<'a>(readings: impl IntoIterator<Item = &'a Reading>) -> Option<Self> {
        let (mut normal, mut right) = (DMat3::ZERO, DVec3::ZERO);
        for Reading { ray, depth_m } in readings {
            normal += outer(*ray);
            right += ray / depth_m;
        }
        (normal.determinant() > 1e-9).then(|| Self(normal.inverse() * right))
    }

    /// The share by which a reading is deeper than the plane.
    #[inline]
    pub fn excess(self, reading: &Reading) -> f64 {
        self.0.dot(reading.ray) * reading.depth_m - 1.0
    }

    fn is_inlier(self, reading: &Reading) -> bool {
        self.excess(reading).abs() < TOLERANCE
    }

    /// How many readings lie on the plane, and how many under it.
    fn count_on_and_beyond(self, readings: &[Reading]) -> [usize; 2] {
        readings.iter().map(|reading| self.excess(reading)).fold([0, 0], |[on, beyond], excess| {
            [on + usize::from(excess.abs() < TOLERANCE), beyond + usize::from(excess > BEYOND)]
        })
    }
}

/// Returns the outer product of a vector with itself.
#[inline]
pub fn outer(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}

/// Returns a number proportional to the area of the image over which the readings scatter.
fn extent<'a>(readings: impl Iterator<Item = &'a Reading>) -> f64 {
    let moments: DMat3 = readings.map(|reading| outer(reading.ray)).sum();
    (moments / moments.z_axis.z).determinant().max(0.0).sqrt()
}
