//! Extrinsic calibration from a recording, with no target and no empty floor.
//!
//! The recording is read three times or a few more, and no frame is kept:
//!
//! 1. [`levelling`] finds each camera's floor, and so its height and tilt.
//! 2. [`tops`] follows the tops of people in each camera. [`pair`] links two cameras by them,
//!    [`layout`] chains the links, and [`joint_fit`] spreads the error over all cameras.
//! 3. [`crossings`] aligns by [`icp`] the body of each person whom two cameras see, and
//!    [`joint_fit`] runs again on that. This is repeated while the cameras still move.

mod crossings;
mod error;
mod icp;
mod joint_fit;
mod layout;
mod levelling;
mod outcome;
mod pair;
mod picture;
mod planar;
mod point_cloud;
mod reader;
mod remark;
mod report;
mod sample_grid;
mod sampling;
mod tie_point;
mod tops;

use std::path::Path;

use glam::DAffine2;
use pedway_core::Site;

use crossings::Crossings;
pub use error::CalibrateError;
use joint_fit::Solution;
use layout::{Components, Observations};
use outcome::Outcome;
use planar::planar_pose;
use reader::Source;
use remark::Remark;
pub use report::Calibration;
use tie_point::{TiePoint, by_seam, people_in};

/// Bodies are matched again while a seam has moved by more than this, but this often at most.
const SETTLED_M: f64 = 0.04;
const MAX_ROUNDS: usize = 4;

/// A seam holds if most of its tie points, and at least this many, close to within this.
const MIN_TIES: usize = 4;
const CLOSED_M: f64 = 0.05;
/// A seam at which no tops met needs this many people, as two strangers can look alike.
const MIN_PEOPLE_WITHOUT_TOPS: usize = 3;

/// Calibrates the poses of `rough`, which is the site as [`pedway_capture::Recording::site`] gives
/// it. The first camera keeps its x, y and yaw. `on_set` is told what each set is being read for.
///
/// Fails if the recording cannot be read or decoded, a camera has no intrinsics, or no camera shows
/// a floor. A camera that cannot be placed is no failure: see [`Calibration::unplaced`].
pub fn calibrate(
    recording: &Path,
    rough: &Site,
    mut on_set: impl FnMut(&'static str),
) -> Result<Calibration, CalibrateError> {
    let mut source = Source { path: recording, site: rough, on_set: &mut on_set };
    let rough_poses: Vec<_> = rough.cameras.iter().map(planar_pose).collect();
    let as_given = CameraData::read(rough, &mut source)?;
    let mut flips = as_given.observations().mirrored(&rough_poses)?;
    loop {
        let mut site = rough.clone();
        site.cameras.iter_mut().zip(&flips).for_each(|(camera, flip)| camera.mirrored ^= flip);
        let flipped =
            flips.contains(&true).then(|| CameraData::read(&site, &mut source)).transpose()?;
        let data = flipped.as_ref().unwrap_or(&as_given);
        let (observations, reference) = (data.observations(), data.reference);
        let (solution, crossings) =
            solve_poses(observations, &rough_poses, reference, &mut source)?;

        // With few people, chance can favour a flip. Only one that places its camera is believed.
        let components = Components::new(flips.len(), crossings.ties.iter().map(|tie| tie.cameras));
        let has_neighbour = components.members(components.of(reference)).count() > 1;
        let is_proven = |camera: usize| {
            flips[camera] && has_neighbour && components.are_joined([camera, reference])
        };
        let proven: Vec<bool> = (0..flips.len()).map(is_proven).collect();
        if proven == flips {
            let outcome = Outcome {
                rough,
                levelled_cameras: observations.levelled_cameras,
                reference,
                solution,
                crossings,
            };
            return Ok(outcome.conclude(site, &data.remarks));
        }
        flips = proven;
    }
}

/// What each camera shows by itself.
struct CameraData {
    levelled_cameras: Vec<Option<levelling::LevelledCamera>>,
    remarks: Vec<Option<Remark>>,
    tracks: Vec<tops::TopTracks>,
    /// The first camera that shows a floor.
    reference: usize,
}

impl CameraData {
    fn read(site: &Site, source: &mut Source) -> Result<Self, CalibrateError> {
        let (levelled_cameras, remarks): (Vec<_>, Vec<_>) =
            levelling::level(site, source)?.into_iter().unzip();
        let Some(reference) = levelled_cameras.iter().position(Option::is_some) else {
            return Err(CalibrateError::NoFloor {
                path: source.path.to_owned(),
                camera: site.cameras[0].id.clone(),
                cause: remarks[0].as_ref().unwrap_or(&Remark::NoFloor).to_string(),
            });
        };
        let tracks = match levelled_cameras.iter().flatten().count() {
            1 => levelled_cameras.iter().map(|_| tops::TopTracks::default()).collect(),
            _ => tops::track_tops(&levelled_cameras, source)?,
        };
        Ok(Self { levelled_cameras, remarks, tracks, reference })
    }

    fn observations(&self) -> Observations<'_> {
        Observations { levelled_cameras: &self.levelled_cameras, tracks: &self.tracks }
    }
}

/// Solves for the planar poses, and returns them with the tie points of the seams that hold.
fn solve_poses(
    observations: Observations,
    rough: &[DAffine2],
    reference: usize,
    source: &mut Source,
) -> Result<(Solution, Crossings), CalibrateError> {
    let (poses, top_ties) = observations.lay_out(rough)?;
    let by_tops = Components::new(rough.len(), top_ties.iter().map(|tie| tie.cameras));
    let mut solution = Solution::new(poses, rough, reference, &top_ties);
    let mut crossings = Crossings::default();
    for _ in 0..MAX_ROUNDS {
        crossings = crossings::measure(observations, &solution.poses, source)?;
        let next = Solution::new(solution.poses.clone(), rough, reference, &crossings.ties);
        let has_settled = |tie| next.gap_m(tie).distance(solution.gap_m(tie)) < SETTLED_M;
        let is_last = crossings.ties.iter().all(has_settled);
        solution = next;
        if is_last {
            break;
        }
    }
    crossings.ties.sort_by_key(|tie| (tie.cameras, tie.person));
    let holds = |ties: &&[TiePoint]| {
        let mut closed = ties.to_vec();
        closed.retain(|tie| solution.residual_m(tie).length() < CLOSED_M);
        closed.len() >= MIN_TIES.max(ties.len().div_ceil(2))
            && (by_tops.are_joined(ties[0].cameras)
                || people_in(&closed) >= MIN_PEOPLE_WITHOUT_TOPS)
    };
    crossings.ties = by_seam(&crossings.ties).filter(holds).flatten().copied().collect();
    Ok((Solution::new(solution.poses, rough, reference, &crossings.ties), crossings))
}
