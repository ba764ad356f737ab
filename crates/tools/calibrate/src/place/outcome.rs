//! Turns a solution into a site, and into what the user is told of it.

use glam::{DAffine2, DVec3};
use pedway_core::{Camera, Site};

use super::crossings::Crossings;
use super::joint::{Solution, Tie};
use super::layout::Groups;
use super::levelling::Eye;
use super::report::{Calibration, Placing, Seam};
use super::{Remark, by_seam, carry, people_in, spot_of};

/// Past these, a camera was not roughly where the site said.
const FAR_M: f64 = 1.0;
const FAR_DEG: f64 = 25.0;
/// The error that a site should stay under.
const GOOD_M: f64 = 0.04;

pub(super) struct Outcome<'a> {
    pub(super) rough: &'a Site,
    pub(super) eyes: &'a [Option<Eye>],
    pub(super) anchor: usize,
    pub(super) solution: Solution,
    pub(super) crossings: Crossings,
}

impl Outcome<'_> {
    /// `site` is the rough one with its mirroring mended.
    pub(super) fn conclude(&self, mut site: Site, of_floors: &[Option<Remark>]) -> Calibration {
        let groups =
            Groups::new(self.eyes.len(), self.crossings.ties.iter().map(|tie| tie.cameras));
        let mut remarks = Vec::new();
        let mut placings = Vec::new();
        for (index, camera) in site.cameras.iter_mut().enumerate() {
            let placing = self.placing(index, &groups);
            if let Some(eye) = &self.eyes[index] {
                let is_moved = matches!(placing, Placing::Within { .. } | Placing::Adrift);
                mend(camera, eye, is_moved.then_some(self.solution.spots[index]));
            }
            let all = of_floors[index].iter().cloned().chain(self.remarks(index, camera, placing));
            remarks.extend(all.map(|remark| (index, remark)));
            placings.push(placing);
        }
        let snapshot = |(index, points_m): (usize, &Vec<DVec3>)| {
            let both = |&point_m: &DVec3| {
                let after_m = carry(spot_of(&site.cameras[index]), point_m);
                [self.as_rough_m(&site, index, point_m), after_m]
            };
            points_m.iter().map(both).collect()
        };
        Calibration {
            seams: by_seam(&self.crossings.ties).map(|ties| self.seam(&site, ties)).collect(),
            snapshot_m: self.crossings.snapshot_m.iter().enumerate().map(snapshot).collect(),
            rough: self.rough.clone(),
            site,
            placings,
            remarks,
        }
    }

    fn placing(&self, camera: usize, groups: &Groups) -> Placing {
        if self.eyes[camera].is_none() {
            Placing::Untouched
        } else if camera == self.anchor {
            Placing::Anchor
        } else if groups.are_joined([camera, self.anchor]) {
            Placing::Within { error_m: 2.0 * self.solution.deviation_m(camera) }
        } else if groups.members(groups.of(camera)).count() > 1 {
            Placing::Adrift
        } else {
            Placing::Levelled
        }
    }

    fn remarks(
        &self,
        index: usize,
        camera: &Camera,
        placing: Placing,
    ) -> impl Iterator<Item = Remark> {
        let rough = &self.rough.cameras[index];
        let mirrored = (camera.mirrored != rough.mirrored)
            .then_some(Remark::Mirrored { is_now: camera.mirrored });
        let of_placing = match placing {
            Placing::Levelled => Some(Remark::Alone),
            Placing::Adrift => {
                Some(Remark::Adrift { anchor: self.rough.cameras[self.anchor].id.clone() })
            }
            Placing::Within { error_m } if error_m > GOOD_M => Some(Remark::Uncertain),
            _ => None,
        };
        let change = spot_of(rough).inverse() * spot_of(camera);
        let (distance_m, turn_deg) =
            (change.translation.length(), change.x_axis.to_angle().to_degrees().abs());
        let far = (distance_m > FAR_M || turn_deg > FAR_DEG)
            .then_some(Remark::Far { distance_m, turn_deg });
        // Sets are assembled to the nearest frame, so only more than a frame is a fault.
        let lags_secs = &self.solution.lags_secs;
        let by_secs = lags_secs[index] - median(lags_secs.iter().copied());
        let late = (by_secs.abs() * self.rough.fps > 1.3).then_some(Remark::Late { by_secs });
        [mirrored, of_placing, far, late].into_iter().flatten()
    }

    fn seam(&self, site: &Site, ties: &[Tie]) -> Seam {
        let cameras = ties[0].cameras;
        let before_m = |tie: &Tie| {
            let [a_m, b_m] =
                [0, 1].map(|side| self.as_rough_m(site, cameras[side], tie.spots_m[side]));
            (a_m - b_m).truncate().length()
        };
        Seam {
            cameras,
            people: people_in(ties),
            before_m: median(ties.iter().map(before_m)),
            after_m: median(ties.iter().map(|tie| self.solution.gap_m(tie).length())),
            in_step_m: median(ties.iter().map(|tie| self.solution.residual_m(tie).length())),
        }
    }

    /// Where the rough site would have put a point of a camera's level frame.
    fn as_rough_m(&self, site: &Site, camera: usize, point_m: DVec3) -> DVec3 {
        let (rough, mended) = (&self.rough.cameras[camera], &site.cameras[camera]);
        let in_camera = mended.pose().camera_point(carry(spot_of(mended), point_m));
        let flip = DVec3::new(if rough.mirrored == mended.mirrored { 1.0 } else { -1.0 }, 1.0, 1.0);
        rough.pose().world_point(in_camera * flip * rough.depth_unit_mm / mended.depth_unit_mm)
    }
}

/// Without a `spot`, x, y and yaw stay exactly as they are.
fn mend(camera: &mut Camera, eye: &Eye, spot: Option<DAffine2>) {
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
    let [_, _, stated_yaw_deg] = camera.rotation_deg;
    // Keeps a yaw near the number that the user wrote, such as 270 rather than -90.
    let stated = DAffine2::from_angle(stated_yaw_deg.to_radians()).x_axis;
    let turn_deg = rounded(stated.angle_to(spot.unwrap_or(spot_of(camera)).x_axis).to_degrees());
    let yaw_deg = if turn_deg == 0.0 { stated_yaw_deg } else { rounded(stated_yaw_deg + turn_deg) };
    if let Some(spot) = spot {
        camera.position[..2].copy_from_slice(&spot.translation.to_array().map(rounded));
    }
    camera.position[2] = rounded(eye.view.pose.position_m.z);
    camera.rotation_deg = [rounded(eye.tilt_deg[0]), rounded(eye.tilt_deg[1]), yaw_deg];
    camera.depth_unit_mm = eye.unit_mm;
}

/// Of one value or more.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2]
}
