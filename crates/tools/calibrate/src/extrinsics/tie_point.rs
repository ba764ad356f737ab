//! Tie points: the correspondences between two cameras that the joint fit closes.

use glam::{DMat2, DVec2, DVec3};

use super::icp::BodyAlignment;
use super::tops::Top;

/// These are the standard deviation between two cameras' tops, and the least of an aligned body.
const TOP_M: f64 = 0.03;
const ALIGNMENT_M: f64 = 0.003;

/// One point of one person, as two cameras saw it.
#[derive(Clone, Copy)]
pub(super) struct TiePoint {
    pub(super) cameras: [usize; 2],
    /// The point in the level frame of each camera.
    pub(super) points_m: [DVec3; 2],
    pub(super) person: usize,
    /// The velocity and the covariance are in the level frame of the first camera.
    pub(super) velocity_mps: DVec2,
    covariance_m2: DMat2,
}

impl TiePoint {
    pub(super) fn of_tops(cameras: [usize; 2], [a, b]: &[Top; 2]) -> Self {
        Self::new(cameras, a, [a.position_m, b.position_m], DMat2::IDENTITY * TOP_M.powi(2))
    }

    pub(super) fn of_alignment(cameras: [usize; 2], top: &Top, alignment: &BodyAlignment) -> Self {
        let covariance_m2 = alignment.covariance_m2 + DMat2::IDENTITY * ALIGNMENT_M.powi(2);
        Self::new(cameras, top, alignment.points_m, covariance_m2)
    }

    fn new(cameras: [usize; 2], top: &Top, points_m: [DVec3; 2], covariance_m2: DMat2) -> Self {
        Self {
            cameras,
            points_m,
            person: top.person,
            velocity_mps: top.velocity_mps,
            covariance_m2,
        }
    }

    /// The two directions, in the first camera's frame, along which the errors are independent,
    /// each over its standard deviation.
    pub(super) fn whitening(&self) -> [DVec2; 2] {
        let [xx, xy, _, yy] = self.covariance_m2.to_cols_array();
        let major = DVec2::from_angle((2.0 * xy).atan2(xx - yy) / 2.0);
        [major, major.perp()].map(|axis| axis / axis.dot(self.covariance_m2 * axis).sqrt())
    }
}

/// Groups tie points, which must be sorted by their cameras, by seam.
pub(super) fn by_seam(ties: &[TiePoint]) -> impl Iterator<Item = &[TiePoint]> {
    ties.chunk_by(|a, b| a.cameras == b.cameras)
}

/// Counts the people in one seam's tie points, which must be sorted by person.
pub(super) fn people_in(ties: &[TiePoint]) -> usize {
    ties.chunk_by(|a, b| a.person == b.person).count()
}
