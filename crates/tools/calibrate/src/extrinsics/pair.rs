//! The relative pose of two cameras, by RANSAC on the tops that both may have seen.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DAffine2, DVec2, DVec3};
use opencv::calib3d::{RANSAC, estimate_affine_partial_2d};
use opencv::core::{Point2f, Vector};
use pedway_watch::view::View;

use super::planar::transform;
use super::sampling::evenly;
use super::tops::{Top, TopTracks};

/// Two cameras' tops of one person differ by less than these.
const SAME_HEIGHT_M: f64 = 0.08;
const SAME_VELOCITY_MPS: f64 = 0.45;
const SAME_PLACE_M: f64 = 0.12;

/// A rough site puts two views of a person within this distance, and turns them less than this.
const ROUGH_M: f64 = 0.9;
const ROUGH_RAD: f64 = 0.35;
/// Tops that scatter less than this, in square metres summed, say less of the yaw than the site.
const YAW_PRIOR_M2: f64 = 0.2;

const MAX_CANDIDATES: usize = 1500;
const MAX_TRIALS: usize = 5000;
const MAX_ATTEMPTS: usize = 12;

/// A top this far inside the other camera's view should have been seen by it.
const WELL_INSIDE_M: f64 = 0.12;
const SHOULDER_REACH_M: f64 = 0.35;
/// However long someone is in view, they count for this many tops at most.
pub(super) const SCORE_OF_A_PERSON: i32 = 6;
const MIN_SCORE: i32 = 3;

/// Two cameras, a and b, each in its level frame.
pub(super) struct Pair<'a> {
    pub(super) views: [&'a View; 2],
    pub(super) tracks: [&'a TopTracks; 2],
}

/// A way to lay b's tops over a's.
pub(super) struct PairAlignment {
    pub(super) a_from_b: DAffine2,
    /// The tops that then meet.
    pub(super) hits: Vec<[Top; 2]>,
    /// The score of the hits, less that of the tops that should have met one and did not.
    pub(super) score: i32,
}

impl Pair<'_> {
    /// The best link that is close to `rough`, which may be a reflection.
    pub(super) fn link_near(&self, rough: DAffine2) -> opencv::Result<Option<PairAlignment>> {
        let candidates = self.matches_within(rough, ROUGH_M);
        let Some(inliers) = ransac_inliers(&candidates, rough)? else { return Ok(None) };
        let link = self.refine(&inliers, rough, YAW_PRIOR_M2);
        let turn_rad = rough.x_axis.angle_to(link.a_from_b.x_axis);
        Ok((link.score >= MIN_SCORE && turn_rad.abs() < ROUGH_RAD).then_some(link))
    }

    /// The best link at any distance and turn. Among so many, chance can line up a person or two.
    pub(super) fn link_anywhere(&self, min_score: i32) -> opencv::Result<Option<PairAlignment>> {
        let mut candidates = self.alike(|a, b| {
            (a.velocity_mps.length() - b.velocity_mps.length()).abs() < SAME_VELOCITY_MPS / 2.0
        });
        for _ in 0..MAX_ATTEMPTS {
            let Some(inliers) = ransac_inliers(&candidates, DAffine2::IDENTITY)? else { break };
            let link = self.refine(&inliers, DAffine2::IDENTITY, 0.0);
            if link.score >= min_score {
                return Ok(Some(link));
            }
            // Strangers who walk in step across a whole view outnumber the tops in an overlap.
            let people = |[a, b]: &[Top; 2]| [a.person, b.person];
            let false_matches: BTreeSet<_> = inliers.iter().map(people).collect();
            candidates.retain(|tops| !false_matches.contains(&people(tops)));
        }
        Ok(None)
    }

    /// The tops of one moment and one height that `could_meet`.
    fn alike(&self, could_meet: impl Fn(&Top, &Top) -> bool) -> Vec<[Top; 2]> {
        let [of_a, of_b] = self.tracks;
        let with_all = |a: &Top| {
            let a = *a;
            of_b.at(a.set).unwrap_or_default().iter().map(move |&b| [a, b])
        };
        let is_alike = |[a, b]: &[Top; 2]| {
            (a.position_m.z - b.position_m.z).abs() < SAME_HEIGHT_M && could_meet(a, b)
        };
        of_a.tops.iter().flat_map(with_all).filter(is_alike).collect()
    }

    fn matches_within(&self, a_from_b: DAffine2, within_m: f64) -> Vec<[Top; 2]> {
        self.alike(|a, b| {
            (a.position_m - transform(a_from_b, b.position_m)).truncate().length() < within_m
                && a.velocity_mps.distance(a_from_b.transform_vector2(b.velocity_mps))
                    < SAME_VELOCITY_MPS
        })
    }

    fn refine(&self, inliers: &[[Top; 2]], rough: DAffine2, yaw_prior_m2: f64) -> PairAlignment {
        let a_from_b = rigid_fit(inliers, rough, yaw_prior_m2);
        let hits = self.matches_within(a_from_b, SAME_PLACE_M);
        let misses = self.misses(0, a_from_b.inverse()) + self.misses(1, a_from_b);
        let score = score_of(hits.iter().map(|[a, _]| a)) - misses;
        PairAlignment { a_from_b, hits, score }
    }

    /// The score of one side's tops that have none near or over them in the other's full view.
    fn misses(&self, side: usize, other_from_side: DAffine2) -> i32 {
        let is_miss = |top: &&Top| {
            let there_m = transform(other_from_side, top.position_m);
            // At the edge of a view a shoulder is the top, while the other camera has the head.
            let is_far = |other: &Top| {
                let offset_m = other.position_m - there_m;
                offset_m.truncate().length() > SHOULDER_REACH_M || offset_m.z < -2.0 * SAME_HEIGHT_M
            };
            self.tracks[1 - side].at(top.set).is_some_and(|others| others.iter().all(is_far))
                && self.views[1 - side].shows(there_m, WELL_INSIDE_M)
        };
        score_of(self.tracks[side].tops.iter().filter(is_miss))
    }
}

fn score_of<'a>(tops: impl Iterator<Item = &'a Top>) -> i32 {
    let mut counts = BTreeMap::new();
    tops.for_each(|top| *counts.entry(top.person).or_insert(0) += 1);
    counts.into_values().map(|count| SCORE_OF_A_PERSON.min(count)).sum()
}

/// The largest set of candidates that one motion after `rough` brings together. OpenCV seeds its
/// own draws, so the result is the same each time.
fn ransac_inliers(
    candidates: &[[Top; 2]],
    rough: DAffine2,
) -> opencv::Result<Option<Vec<[Top; 2]>>> {
    let candidates: Vec<_> = evenly(candidates, MAX_CANDIDATES).copied().collect();
    if candidates.len() < MIN_SCORE as usize {
        return Ok(None);
    }
    let point = |at_m: DVec3| Point2f::new(at_m.x as f32, at_m.y as f32);
    let from: Vector<Point2f> =
        candidates.iter().map(|[_, b]| point(transform(rough, b.position_m))).collect();
    let to: Vector<Point2f> = candidates.iter().map(|[a, _]| point(a.position_m)).collect();
    let mut is_inlier = Vector::<u8>::new();
    let within_m = SAME_PLACE_M / 2.0;
    // Its own fit has a free scale, so only its choice of inliers is used.
    estimate_affine_partial_2d(
        &from,
        &to,
        &mut is_inlier,
        RANSAC,
        within_m,
        MAX_TRIALS,
        0.9999,
        0,
    )?;
    let inliers: Vec<_> = candidates
        .into_iter()
        .zip(is_inlier)
        .filter_map(|(tops, is)| (is != 0).then_some(tops))
        .collect();
    Ok((inliers.len() >= MIN_SCORE as usize).then_some(inliers))
}

/// Returns `rough` followed by the least-squares rotation and shift (Procrustes) of b's tops onto
/// a's.
fn rigid_fit(pairs: &[[Top; 2]], rough: DAffine2, yaw_prior_m2: f64) -> DAffine2 {
    let places =
        |[a, b]: &[Top; 2]| [a.position_m, transform(rough, b.position_m)].map(DVec3::truncate);
    let [middle_a, middle_b] = [0, 1].map(|side| {
        pairs.iter().map(|tops| places(tops)[side]).sum::<DVec2>() / pairs.len() as f64
    });
    let turn = pairs.iter().map(places).fold(DVec2::X * yaw_prior_m2, |sum, [a, b]| {
        let (a, b) = (a - middle_a, b - middle_b);
        sum + DVec2::new(b.dot(a), b.perp_dot(a))
    });
    DAffine2::from_angle_translation(turn.to_angle(), middle_a)
        * DAffine2::from_translation(-middle_b)
        * rough
}
