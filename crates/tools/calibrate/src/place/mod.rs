//! Places cameras from a recording, with no target and no empty floor.
//!
//! The recording is read three times or a few more, and no frame is kept:
//!
//! 1. [`levelling`] finds each camera's floor, and so its height and tilt.
//! 2. [`passers`] follows the tops of people in each camera. [`pair`] links two cameras by them,
//!    [`layout`] chains the links, and [`joint`] spreads the error over all cameras.
//! 3. [`crossings`] overlays the [`body`] of each person whom two cameras see, and [`joint`] runs
//!    again on that. This is repeated while the cameras still move.

mod body;
mod crossings;
mod footage;
mod grid;
mod joint;
mod layout;
mod levelling;
mod outcome;
mod pair;
mod passers;
mod picture;
mod remark;
mod report;
mod surface;

use std::path::{Path, PathBuf};

use glam::{DAffine2, DVec2, DVec3};
use pedway_capture::{CaptureError, DecodeError};
use pedway_core::{Camera, MissingIntrinsics, Site};

use crossings::Crossings;
use footage::Footage;
use joint::{Solution, Tie};
use layout::{Groups, Survey};
use outcome::Outcome;
use remark::Remark;
pub use report::Calibration;

/// Bodies are matched again while a seam has moved by more than this, but this often at most.
const SETTLED_M: f64 = 0.04;
const MAX_ROUNDS: usize = 4;

/// A seam holds if most of its ties, and at least this many, close to within this.
const MIN_TIES: usize = 4;
const CLOSED_M: f64 = 0.05;
/// A seam at which no tops met needs this many people, as two strangers can look alike.
const MIN_PEOPLE_WITHOUT_TOPS: usize = 3;

/// Why a recording cannot be calibrated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrateError {
    /// The recording cannot be read.
    #[error(transparent)]
    Capture(#[from] CaptureError),
    /// A frame is not depth of the stated size.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// A camera's lens is unknown.
    #[error(transparent)]
    MissingIntrinsics(#[from] MissingIntrinsics),
    /// Not one camera shows a floor.
    #[error("{path}: no camera can be placed: camera {camera} {cause}")]
    NoFloor {
        /// The recording.
        path: PathBuf,
        /// The id of the first camera.
        camera: String,
        /// What is wrong with it, and the remedy.
        cause: String,
    },
    /// OpenCV refused a call.
    #[error("OpenCV failed: {0}")]
    OpenCv(String),
}

impl From<opencv::Error> for CalibrateError {
    fn from(error: opencv::Error) -> Self {
        Self::OpenCv(error.message)
    }
}

/// Mends the poses of `rough`, which is the site as [`pedway_capture::Recording::site`] gives it.
/// The first camera keeps its x, y and yaw. `on_set` is told what each set is being read for.
pub fn calibrate(
    recording: &Path,
    rough: &Site,
    mut on_set: impl FnMut(&'static str),
) -> Result<Calibration, CalibrateError> {
    let mut footage = Footage { path: recording, site: rough, on_set: &mut on_set };
    let rough_spots: Vec<_> = rough.cameras.iter().map(spot_of).collect();
    let as_given = Gathered::read(rough, &mut footage)?;
    let mut flips = as_given.survey().mirrored(&rough_spots)?;
    loop {
        let mut site = rough.clone();
        site.cameras.iter_mut().zip(&flips).for_each(|(camera, flip)| camera.mirrored ^= flip);
        let flipped =
            flips.contains(&true).then(|| Gathered::read(&site, &mut footage)).transpose()?;
        let gathered = flipped.as_ref().unwrap_or(&as_given);
        let (survey, anchor) = (gathered.survey(), gathered.anchor);
        let (solution, crossings) = place(survey, &rough_spots, anchor, &mut footage)?;

        // With few people, chance can favour a flip. Only one that places its camera is believed.
        let groups = Groups::new(flips.len(), crossings.ties.iter().map(|tie| tie.cameras));
        let has_company = groups.members(groups.of(anchor)).count() > 1;
        let is_proven =
            |camera: usize| flips[camera] && has_company && groups.are_joined([camera, anchor]);
        let proven: Vec<bool> = (0..flips.len()).map(is_proven).collect();
        if proven == flips {
            let outcome = Outcome { rough, eyes: survey.eyes, anchor, solution, crossings };
            return Ok(outcome.conclude(site, &gathered.remarks));
        }
        flips = proven;
    }
}

/// What each camera shows by itself.
struct Gathered {
    eyes: Vec<Option<levelling::Eye>>,
    remarks: Vec<Option<Remark>>,
    passers: Vec<passers::Passers>,
    /// The first camera that shows a floor.
    anchor: usize,
}

impl Gathered {
    fn read(site: &Site, footage: &mut Footage) -> Result<Self, CalibrateError> {
        let (eyes, remarks): (Vec<_>, Vec<_>) =
            levelling::level(site, footage)?.into_iter().unzip();
        let Some(anchor) = eyes.iter().position(Option::is_some) else {
            return Err(CalibrateError::NoFloor {
                path: footage.path.to_owned(),
                camera: site.cameras[0].id.clone(),
                cause: remarks[0].as_ref().unwrap_or(&Remark::NoFloor).to_string(),
            });
        };
        let passers = match eyes.iter().flatten().count() {
            1 => eyes.iter().map(|_| passers::Passers::default()).collect(),
            _ => passers::watch_passers(&eyes, footage)?,
        };
        Ok(Self { eyes, remarks, passers, anchor })
    }

    fn survey(&self) -> Survey<'_> {
        Survey { eyes: &self.eyes, passers: &self.passers }
    }
}

/// The layout, and the ties of the seams that hold in it.
fn place(
    survey: Survey,
    rough: &[DAffine2],
    anchor: usize,
    footage: &mut Footage,
) -> Result<(Solution, Crossings), CalibrateError> {
    let (spots, top_ties) = survey.lay_out(rough)?;
    let by_tops = Groups::new(rough.len(), top_ties.iter().map(|tie| tie.cameras));
    let mut solution = Solution::new(spots, rough, anchor, &top_ties);
    let mut crossings = Crossings::default();
    for _ in 0..MAX_ROUNDS {
        crossings = crossings::measure(survey, &solution.spots, footage)?;
        let next = Solution::new(solution.spots.clone(), rough, anchor, &crossings.ties);
        let has_settled = |tie| next.gap_m(tie).distance(solution.gap_m(tie)) < SETTLED_M;
        let is_last = crossings.ties.iter().all(has_settled);
        solution = next;
        if is_last {
            break;
        }
    }
    crossings.ties.sort_by_key(|tie| (tie.cameras, tie.person));
    let holds = |ties: &&[Tie]| {
        let mut closed = ties.to_vec();
        closed.retain(|tie| solution.residual_m(tie).length() < CLOSED_M);
        closed.len() >= MIN_TIES.max(ties.len().div_ceil(2))
            && (by_tops.are_joined(ties[0].cameras)
                || people_in(&closed) >= MIN_PEOPLE_WITHOUT_TOPS)
    };
    crossings.ties = by_seam(&crossings.ties).filter(holds).flatten().copied().collect();
    Ok((Solution::new(solution.spots, rough, anchor, &crossings.ties), crossings))
}

/// Of ties that are sorted by their cameras.
fn by_seam(ties: &[Tie]) -> impl Iterator<Item = &[Tie]> {
    ties.chunk_by(|a, b| a.cameras == b.cameras)
}

/// Of one seam's ties, sorted by person.
fn people_in(ties: &[Tie]) -> usize {
    ties.chunk_by(|a, b| a.person == b.person).count()
}

/// A camera's level frame in the world.
fn spot_of(camera: &Camera) -> DAffine2 {
    let pose = camera.pose();
    let yaw: DVec2 = pose.world_from_camera.x_axis.truncate();
    DAffine2::from_angle_translation(yaw.to_angle(), pose.position_m.truncate())
}

/// A point moved along the floor.
fn carry(motion: DAffine2, point_m: DVec3) -> DVec3 {
    motion.transform_point2(point_m.truncate()).extend(point_m.z)
}

/// At most `most` of `items`, evenly spread.
fn evenly<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    (0..count).map(move |index| &items[index * items.len() / count])
}
