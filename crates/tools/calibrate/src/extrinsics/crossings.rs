//! The third pass: the bodies in the overlaps, each as a tie point between two cameras.

use std::collections::BTreeMap;

use glam::{DAffine2, DVec3};

use super::error::CalibrateError;
use super::icp::align;
use super::layout::Observations;
use super::pair::Pair;
use super::planar::transform;
use super::point_cloud::PointCloud;
use super::reader::{Pass, Source};
use super::sampling::evenly;
use super::tie_point::TiePoint;
use super::tops::Top;

const CROSSINGS_PER_SEAM: usize = 100;
/// A body is tried if the other camera sees this far below its top, where the shoulders are.
const SHOULDER_DROP_M: f64 = 0.3;
/// Two cameras' tops this close are of one body.
const SAME_BODY_M: f64 = 0.3;

/// The picture shows what is this high, with at most this many points from each camera.
const PICTURED_HEIGHT_M: f64 = 1.15;
const PICTURED_POINTS: usize = 10_000;

/// Someone whom two cameras should both see.
#[derive(Clone, Copy)]
struct Crossing {
    cameras: [usize; 2],
    /// The person's top, in the level frame of the first camera.
    top: Top,
}

#[derive(Default)]
pub(super) struct Crossings {
    pub(super) ties: Vec<TiePoint>,
    /// What each camera saw at the moment with the most crossings, in its level frame.
    pub(super) snapshot_m: Vec<Vec<DVec3>>,
}

pub(super) fn measure(
    observations: Observations,
    poses: &[DAffine2],
    source: &mut Source,
) -> Result<Crossings, CalibrateError> {
    let mut by_set = BTreeMap::<u64, Vec<Crossing>>::new();
    for (cameras, pair) in observations.neighbours(poses) {
        let tops = tops_in_overlap(&pair, poses[cameras[0]].inverse() * poses[cameras[1]]);
        for &top in evenly(&tops, CROSSINGS_PER_SEAM) {
            by_set.entry(top.set).or_default().push(Crossing { cameras, top });
        }
    }
    let busiest = by_set.iter().max_by_key(|(_, crossings)| crossings.len()).map(|(&set, _)| set);

    let (mut pass, mut found) = (source.pass("matching bodies")?, Crossings::default());
    for (set, crossings) in by_set {
        pass.seek(set)?;
        let is_pictured = Some(set) == busiest;
        let is_needed =
            |camera| is_pictured || crossings.iter().any(|at| at.cameras.contains(&camera));
        let clouds = clouds(observations, &mut pass, is_needed)?;
        found.ties.extend(crossings.iter().filter_map(|&Crossing { cameras: [a, b], top }| {
            let both = [clouds[a].as_ref()?, clouds[b].as_ref()?];
            let alignment = align(both, poses[a].inverse() * poses[b], top.position_m)?;
            Some(TiePoint::of_alignment([a, b], &top, &alignment))
        }));
        if is_pictured {
            found.snapshot_m = clouds.iter().map(|cloud| upper_points_m(cloud.as_ref())).collect();
        }
    }
    Ok(found)
}

fn clouds<'a>(
    observations: Observations<'a>,
    pass: &mut Pass,
    is_needed: impl Fn(usize) -> bool,
) -> Result<Vec<Option<PointCloud<'a>>>, CalibrateError> {
    let cloud = |(camera, levelled): (usize, &'a Option<_>)| match levelled {
        Some(levelled) if is_needed(camera) => {
            Ok(pass.image(camera)?.map(|image| PointCloud::new(levelled, image)))
        }
        _ => Ok(None),
    };
    observations.levelled_cameras.iter().enumerate().map(cloud).collect()
}

/// Either camera's tops whose shoulders the other sees, in a's frame and in order of time.
fn tops_in_overlap(pair: &Pair, a_from_b: DAffine2) -> Vec<Top> {
    let shows =
        |side: usize, top_m: DVec3| pair.views[side].shows(top_m - DVec3::Z * SHOULDER_DROP_M, 0.0);
    let ([of_a, of_b], b_from_a) = (pair.tracks, a_from_b.inverse());
    let from_a =
        of_a.tops.iter().filter(|top| shows(1, transform(b_from_a, top.position_m))).copied();
    let transformed = |top: &Top| {
        let mut top = *top;
        top.position_m = transform(a_from_b, top.position_m);
        top.velocity_mps = a_from_b.transform_vector2(top.velocity_mps);
        // Kept apart from a's numbers.
        top.person = !top.person;
        top
    };
    let is_new = |top: &Top| {
        let is_other = |other: &Top| other.position_m.distance(top.position_m) > SAME_BODY_M;
        shows(0, top.position_m)
            && of_a.at(top.set).is_some_and(|others| others.iter().all(is_other))
    };
    let mut tops: Vec<_> = from_a.chain(of_b.tops.iter().map(transformed).filter(is_new)).collect();
    tops.sort_by_key(|top| top.set);
    tops
}

fn upper_points_m(cloud: Option<&PointCloud>) -> Vec<DVec3> {
    let all = cloud.iter().flat_map(|cloud| &cloud.points).map(|point| point.position_m);
    let upper: Vec<_> = all.filter(|point_m| point_m.z > PICTURED_HEIGHT_M).collect();
    evenly(&upper, PICTURED_POINTS).copied().collect()
}
