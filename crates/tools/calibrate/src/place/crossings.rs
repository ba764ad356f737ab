//! The third pass: the bodies in the overlaps, each as a tie between two cameras.

use std::collections::BTreeMap;

use glam::{DAffine2, DVec3};

use super::body::overlay;
use super::footage::{Footage, Reel};
use super::joint::Tie;
use super::layout::Survey;
use super::pair::Pair;
use super::passers::Top;
use super::surface::Surface;
use super::{CalibrateError, carry, evenly};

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
    /// In the frame of the first camera.
    top: Top,
}

#[derive(Default)]
pub(super) struct Crossings {
    pub(super) ties: Vec<Tie>,
    /// What each camera saw at the moment with the most crossings, in its level frame.
    pub(super) snapshot_m: Vec<Vec<DVec3>>,
}

pub(super) fn measure(
    survey: Survey,
    spots: &[DAffine2],
    footage: &mut Footage,
) -> Result<Crossings, CalibrateError> {
    let mut by_set = BTreeMap::<u64, Vec<Crossing>>::new();
    for (cameras, pair) in survey.neighbours(spots) {
        let tops = tops_in_overlap(&pair, spots[cameras[0]].inverse() * spots[cameras[1]]);
        for &top in evenly(&tops, CROSSINGS_PER_SEAM) {
            by_set.entry(top.set).or_default().push(Crossing { cameras, top });
        }
    }
    let busiest = by_set.iter().max_by_key(|(_, crossings)| crossings.len()).map(|(&set, _)| set);

    let (mut reel, mut found) = (footage.reel("matching bodies")?, Crossings::default());
    for (set, crossings) in by_set {
        reel.seek(set)?;
        let is_pictured = Some(set) == busiest;
        let is_needed =
            |camera| is_pictured || crossings.iter().any(|at| at.cameras.contains(&camera));
        let surfaces = surfaces(survey, &mut reel, is_needed)?;
        found.ties.extend(crossings.iter().filter_map(|&Crossing { cameras: [a, b], top }| {
            let both = [surfaces[a].as_ref()?, surfaces[b].as_ref()?];
            let overlay = overlay(both, spots[a].inverse() * spots[b], top.position_m)?;
            Some(Tie::of_overlay([a, b], &top, &overlay))
        }));
        if is_pictured {
            found.snapshot_m =
                surfaces.iter().map(|surface| upper_points_m(surface.as_ref())).collect();
        }
    }
    Ok(found)
}

fn surfaces<'a>(
    survey: Survey<'a>,
    reel: &mut Reel,
    is_needed: impl Fn(usize) -> bool,
) -> Result<Vec<Option<Surface<'a>>>, CalibrateError> {
    let surface = |(camera, eye): (usize, &'a Option<_>)| match eye {
        Some(eye) if is_needed(camera) => {
            Ok(reel.image(camera)?.map(|image| Surface::new(eye, image)))
        }
        _ => Ok(None),
    };
    survey.eyes.iter().enumerate().map(surface).collect()
}

/// Either camera's tops whose shoulders the other sees, in a's frame and in order of time.
fn tops_in_overlap(pair: &Pair, a_from_b: DAffine2) -> Vec<Top> {
    let shows =
        |side: usize, top_m: DVec3| pair.views[side].shows(top_m - DVec3::Z * SHOULDER_DROP_M, 0.0);
    let ([of_a, of_b], b_from_a) = (pair.passers, a_from_b.inverse());
    let from_a = of_a.tops.iter().filter(|top| shows(1, carry(b_from_a, top.position_m))).copied();
    let carried = |top: &Top| {
        let mut top = *top;
        top.position_m = carry(a_from_b, top.position_m);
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
    let mut tops: Vec<_> = from_a.chain(of_b.tops.iter().map(carried).filter(is_new)).collect();
    tops.sort_by_key(|top| top.set);
    tops
}

fn upper_points_m(surface: Option<&Surface>) -> Vec<DVec3> {
    let all = surface.iter().flat_map(|surface| &surface.points).map(|point| point.position_m);
    let upper: Vec<_> = all.filter(|point_m| point_m.z > PICTURED_HEIGHT_M).collect();
    evenly(&upper, PICTURED_POINTS).copied().collect()
}
