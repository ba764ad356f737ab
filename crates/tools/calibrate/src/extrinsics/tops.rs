//! The second pass: the tops of the people whom each camera sees, and how they move.
//!
//! A top need not be a head. It need only be the same spot for two cameras, most of the time.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::error::CalibrateError;
use super::levelling::LevelledCamera;
use super::point_cloud::PointCloud;
use super::reader::Source;

const LOOKS_PER_SEC: f64 = 10.0;
const IDLE_LOOKS_PER_SEC: f64 = 2.0;
/// Every set of a recording this short is looked at.
const SHORT_RECORDING_SETS: u64 = 90;
/// Reading stops at this many, which is a minute or two of busy traffic.
const TOPS_PER_CAMERA: usize = 3000;

const MIN_HEIGHT_M: f64 = 0.9;
/// A top is the highest point this far round.
const ALONE_M: f64 = 0.25;
/// Its position is the middle of the points this near it, and this little lower.
const CROWN_RADIUS_M: f64 = 0.17;
const CROWN_DEPTH_M: f64 = 0.1;
const MIN_CROWN_POINTS: usize = 8;
/// A crown nearer than this to the edge of the image is mostly cut off.
const EDGE_M: f64 = 0.05;

/// From one look to the next a top moves at most this far, and this fast on top.
const LINK_M: f64 = 0.15;
const LINK_MPS: f64 = 2.0;
const LINK_HEIGHT_M: f64 = 0.1;
/// A velocity is fitted to the looks this long before and after.
const VELOCITY_SECS: f64 = 0.35;
/// Anything slower may be scenery, and would count the same error again and again.
const MIN_SPEED_MPS: f64 = 0.1;

/// The highest spot of a passer-by, in one camera's level frame.
#[derive(Clone, Copy)]
pub(super) struct Top {
    /// The ordinal of the frame set.
    pub(super) set: u64,
    pub(super) position_m: DVec3,
    pub(super) velocity_mps: DVec2,
    /// An id that stays the same along one pass through this camera's view.
    pub(super) person: usize,
    secs: f64,
}

/// The tops that one camera saw, linked into tracks.
#[derive(Default)]
pub(super) struct TopTracks {
    /// The tops are in order of time.
    pub(super) tops: Vec<Top>,
    /// The sets in which others saw someone and this camera gave no frame.
    missed: Vec<u64>,
}

pub(super) fn track_tops(
    levelled_cameras: &[Option<LevelledCamera>],
    source: &mut Source,
) -> Result<Vec<TopTracks>, CalibrateError> {
    let fps = source.site.fps;
    let mut pass = source.pass("following people")?;
    // Odd, so as not to miss every frame of a camera that runs at half the rate.
    let step_for = |looks_per_sec: f64| (fps / looks_per_sec).round() as u64 | 1;
    let is_short = pass.len_hint().is_some_and(|sets| sets <= SHORT_RECORDING_SETS);
    let mut all: Vec<_> = levelled_cameras.iter().map(|_| TopTracks::default()).collect();
    let (mut set, mut count, mut start) = (0, 0, None);
    while count < TOPS_PER_CAMERA * levelled_cameras.len()
        && let Some(time) = pass.seek(set)?
    {
        let secs = time.secs_since(*start.get_or_insert(time));
        let (before, mut silent) = (count, Vec::new());
        for (camera, levelled) in levelled_cameras.iter().enumerate() {
            let Some(levelled) = levelled else { continue };
            match pass.image(camera)? {
                Some(image) => {
                    count += all[camera].add(set, secs, &tops_of(&PointCloud::new(levelled, image)))
                }
                None => silent.push(camera),
            }
        }
        let is_idle = count == before;
        if !is_idle {
            silent.into_iter().for_each(|camera| all[camera].missed.push(set));
        }
        set += match (is_short, is_idle) {
            (true, _) => 1,
            (false, true) => step_for(IDLE_LOOKS_PER_SEC),
            (false, false) => step_for(LOOKS_PER_SEC),
        };
    }
    all.iter_mut().for_each(TopTracks::keep_the_moving);
    Ok(all)
}

fn tops_of(cloud: &PointCloud) -> Vec<DVec3> {
    let points_m = || {
        let solid = cloud.points.iter().filter(|point| point.normal != DVec3::ZERO);
        solid.map(|point| point.position_m)
    };
    let mut highest = BTreeMap::new();
    for point_m in points_m().filter(|point_m| point_m.z > MIN_HEIGHT_M) {
        let square = (point_m.truncate() / (ALONE_M / 2.0)).floor().to_array().map(|at| at as i32);
        let best_m: &mut DVec3 = highest.entry(square).or_insert(point_m);
        *best_m = if point_m.z > best_m.z { point_m } else { *best_m };
    }
    let is_within =
        |a: DVec3, b: DVec3, reach_m: f64| (a - b).truncate().length_squared() < reach_m.powi(2);
    let is_peak = |peak_m: &&DVec3| {
        highest
            .values()
            .all(|other_m| other_m.z <= peak_m.z || !is_within(*other_m, **peak_m, ALONE_M))
    };
    let crown = |&peak_m: &DVec3| {
        let is_crown = |point_m: &DVec3| {
            point_m.z > peak_m.z - CROWN_DEPTH_M && is_within(*point_m, peak_m, CROWN_RADIUS_M)
        };
        let (sum_m, count) = points_m()
            .filter(is_crown)
            .fold((DVec3::ZERO, 0), |(sum, count), at| (sum + at, count + 1));
        let middle_m = sum_m / count as f64;
        (count >= MIN_CROWN_POINTS && cloud.levelled.view.shows(middle_m, EDGE_M))
            .then_some(middle_m)
    };
    highest.values().filter(is_peak).filter_map(crown).collect()
}

impl TopTracks {
    /// The tops of one set, or `None` if the camera gave no frame in it.
    pub(super) fn at(&self, set: u64) -> Option<&[Top]> {
        let [from, to] = [set, set + 1].map(|set| self.tops.partition_point(|top| top.set < set));
        self.missed.binary_search(&set).is_err().then(|| &self.tops[from..to])
    }

    /// Links each top to the nearest of the look before. Returns their number.
    fn add(&mut self, set: u64, secs: f64, tops_m: &[DVec3]) -> usize {
        let last_set = self.tops.last().and_then(|top| self.at(top.set));
        let mut earlier = last_set.unwrap_or_default().to_vec();
        earlier.retain(|top| (0.0..=VELOCITY_SECS).contains(&(secs - top.secs)));
        for &position_m in tops_m {
            let distance_m = |index: &usize| earlier[*index].position_m.distance(position_m);
            let is_in_reach = |index: &usize| {
                let top = &earlier[*index];
                distance_m(index) < LINK_M + LINK_MPS * (secs - top.secs)
                    && (top.position_m.z - position_m.z).abs() < LINK_HEIGHT_M
            };
            let nearest = (0..earlier.len())
                .filter(is_in_reach)
                .min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)));
            let person = nearest.map_or(self.tops.len(), |index| earlier.swap_remove(index).person);
            self.tops.push(Top { set, position_m, velocity_mps: DVec2::ZERO, person, secs });
        }
        tops_m.len()
    }

    fn keep_the_moving(&mut self) {
        self.tops.sort_by_key(|top| top.person);
        for track in self.tops.chunk_by_mut(|a, b| a.person == b.person) {
            for index in 0..track.len() {
                let [from, to] = [-VELOCITY_SECS, VELOCITY_SECS].map(|offset| {
                    track.partition_point(|top| top.secs < track[index].secs + offset)
                });
                track[index].velocity_mps = velocity_of(&track[from..to]).unwrap_or_default();
            }
        }
        self.tops.retain(|top| top.velocity_mps.length() >= MIN_SPEED_MPS);
        self.tops.sort_by_key(|top| top.set);
    }
}

/// Fits a velocity by least squares, to three tops or more.
fn velocity_of(tops: &[Top]) -> Option<DVec2> {
    let middle_secs = tops.iter().map(|top| top.secs).sum::<f64>() / tops.len() as f64;
    let moment: DVec2 =
        tops.iter().map(|top| top.position_m.truncate() * (top.secs - middle_secs)).sum();
    let spread: f64 = tops.iter().map(|top| (top.secs - middle_secs).powi(2)).sum();
    (tops.len() >= 3 && spread > 0.0).then(|| moment / spread)
}
