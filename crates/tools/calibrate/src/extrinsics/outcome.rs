//! Turns a solution into a site, and into what the user is told of it.

use glam::{DAffine2, DVec3};
use pedway_core::{Camera, Site};

use super::crossings::Crossings;
use super::joint_fit::Solution;
use super::layout::Components;
use super::levelling::LevelledCamera;
use super::planar::{planar_pose, transform};
use super::remark::Remark;
use super::report::{Calibration, Placement, SeamError};
use super::tie_point::{TiePoint, by_seam, people_in};

/// Past these, a camera was not roughly where the site said.
const FAR_M: f64 = 1.0;
const FAR_DEG: f64 = 25.0;
/// The error that a site should stay under.
const GOOD_M: f64 = 0.04;

pub(super) struct Outcome<'a> {
    pub(super) rough: &'a Site,
    pub(super) levelled_cameras: &'a [Option<LevelledCamera>],
    pub(super) reference: usize,
    pub(super) solution: Solution,
    pub(super) crossings: Crossings,
}

impl Outcome<'_> {
    /// Writes the poses into `site`, which is the rough one with its mirroring corrected.
    pub(super) fn conclude(&self, mut site: Site, of_floors: &[Option<Remark>]) -> Calibration {
        let components = Components::new(
            self.levelled_cameras.len(),
            self.crossings.ties.iter().map(|tie| tie.cameras),
        );
        let mut remarks = Vec::new();
        let mut placements = Vec::new();
        for (index, camera) in site.cameras.iter_mut().enumerate() {
            let placement = self.placement(index, &components);
            if let Some(levelled) = &self.levelled_cameras[index] {
                let is_moved =
                    matches!(placement, Placement::Within { .. } | Placement::Disconnected);
                apply_pose(camera, levelled, is_moved.then_some(self.solution.poses[index]));
            }
            let all =
                of_floors[index].iter().cloned().chain(self.remarks(index, camera, placement));
            remarks.extend(all.map(|remark| (index, remark)));
            placements.push(placement);
        }
        let snapshot = |(index, points_m): (usize, &Vec<DVec3>)| {
            let both = |&point_m: &DVec3| {
                let after_m = transform(planar_pose(&site.cameras[index]), point_m);
                [self.as_rough_m(&site, index, point_m), after_m]
            };
            points_m.iter().map(both).collect()
        };
        Calibration {
            seams: by_seam(&self.crossings.ties).map(|ties| self.seam(&site, ties)).collect(),
            snapshot_m: self.crossings.snapshot_m.iter().enumerate().map(snapshot).collect(),
            rough: self.rough.clone(),
            site,
            placements,
            remarks,
        }
    }

    fn placement(&self, camera: usize, components: &Components) -> Placement {
        if self.levelled_cameras[camera].is_none() {
            Placement::Untouched
        } else if camera == self.reference {
            Placement::Reference
        } else if components.are_joined([camera, self.reference]) {
            Placement::Within { error_m: 2.0 * self.solution.deviation_m(camera) }
        } else if components.members(components.of(camera)).count() > 1 {
            Placement::Disconnected
        } else {
            Placement::Levelled
        }
    }

    fn remarks(
        &self,
        index: usize,
        camera: &Camera,
        placement: Placement,
    ) -> impl Iterator<Item = Remark> {
        let rough = &self.rough.cameras[index];
        let mirrored = (camera.mirrored != rough.mirrored)
            .then_some(Remark::Mirrored { is_now: camera.mirrored });
        let of_placement = match placement {
            Placement::Levelled => Some(Remark::Alone),
            Placement::Disconnected => Some(Remark::Disconnected {
                reference: self.rough.cameras[self.reference].id.clone(),
            }),
            Placement::Within { error_m } if error_m > GOOD_M => Some(Remark::Uncertain),
            _ => None,
        };
        let change = planar_pose(rough).inverse() * planar_pose(camera);
        let (distance_m, turn_deg) =
            (change.translation.length(), change.x_axis.to_angle().to_degrees().abs());
        let far = (distance_m > FAR_M || turn_deg > FAR_DEG)
            .then_some(Remark::Far { distance_m, turn_deg });
        // Sets are assembled to the nearest frame, so only more than a frame is a fault.
        let lags_secs = &self.solution.lags_secs;
        let by_secs = lags_secs[index] - median(lags_secs.iter().copied());
        let late = (by_secs.abs() * self.rough.fps > 1.3).then_some(Remark::Late { by_secs });
        [mirrored, of_placement, far, late].into_iter().flatten()
    }

    fn seam(&self, site: &Site, ties: &[TiePoint]) -> SeamError {
        let cameras = ties[0].cameras;
        let before_m = |tie: &TiePoint| {
            let [a_m, b_m] =
                [0, 1].map(|side| self.as_rough_m(site, cameras[side], tie.points_m[side]));
            (a_m - b_m).truncate().length()
        };
        SeamError {
            cameras,
            people: people_in(ties),
            before_m: median(ties.iter().map(before_m)),
            after_m: median(ties.iter().map(|tie| self.solution.gap_m(tie).length())),
            in_step_m: median(ties.iter().map(|tie| self.solution.residual_m(tie).length())),
        }
    }

    /// Where the rough site would have put a point of a camera's level frame.
    fn as_rough_m(&self, site: &Site, camera: usize, point_m: DVec3) -> DVec3 {
        let (rough, calibrated) = (&self.rough.cameras[camera], &site.cameras[camera]);
        let in_camera = calibrated.pose().camera_point(transform(planar_pose(calibrated), point_m));
        let flip =
            DVec3::new(if rough.mirrored == calibrated.mirrored { 1.0 } else { -1.0 }, 1.0, 1.0);
        rough.pose().world_point(in_camera * flip * rough.depth_unit_mm / calibrated.depth_unit_mm)
    }
}

/// Writes a calibrated pose into `camera`. Without `pose_2d`, its x, y and yaw stay exactly as they
/// are.
fn apply_pose(camera: &mut Camera, levelled: &LevelledCamera, pose_2d: Option<DAffine2>) {
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
    let [_, _, stated_yaw_deg] = camera.rotation_deg;
    // Keeps a yaw near the number that the user wrote, such as 270 rather than -90.
    let stated = DAffine2::from_angle(stated_yaw_deg.to_radians()).x_axis;
    let turn_deg =
        rounded(stated.angle_to(pose_2d.unwrap_or(planar_pose(camera)).x_axis).to_degrees());
    let yaw_deg = if turn_deg == 0.0 { stated_yaw_deg } else { rounded(stated_yaw_deg + turn_deg) };
    if let Some(pose_2d) = pose_2d {
        camera.position[..2].copy_from_slice(&pose_2d.translation.to_array().map(rounded));
    }
    camera.position[2] = rounded(levelled.view.pose.position_m.z);
    camera.rotation_deg = [rounded(levelled.tilt_deg[0]), rounded(levelled.tilt_deg[1]), yaw_deg];
    camera.depth_unit_mm = levelled.unit_mm;
}

/// Returns the lower median of one value or more.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    pedway_core::statistics::median(values.collect()).expect("there is a value")
}
