//! A first layout from the links between pairs, and which cameras are mirrored.

use glam::{DAffine2, DVec2};
use pedway_watch::view::{bounds_of, overlaps};

use super::levelling::LevelledCamera;
use super::pair::{Pair, PairAlignment, SCORE_OF_A_PERSON};
use super::planar::transform;
use super::sampling::evenly;
use super::tie_point::TiePoint;
use super::tops::TopTracks;

/// Views are taken to overlap if they come this close at this height.
const OVERLAP_HEIGHT_M: f64 = 1.2;
const OVERLAP_SLACK_M: f64 = 0.3;

/// A link with this score is beyond chance.
const SURE_SCORE: i32 = 4 * SCORE_OF_A_PERSON;
/// To be called mirrored, a camera must gain more than one person's score by it.
const COST_OF_MIRRORING: i32 = SCORE_OF_A_PERSON + 2;

const TIES_PER_LINK: usize = 100;

/// What the first two passes learned of each camera.
#[derive(Clone, Copy)]
pub(super) struct Observations<'a> {
    pub(super) levelled_cameras: &'a [Option<LevelledCamera>],
    pub(super) tracks: &'a [TopTracks],
}

/// The connected components of a graph of cameras. Each is named by its first camera.
pub(super) struct Components(Vec<usize>);

impl Components {
    pub(super) fn new(cameras: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut components = Self((0..cameras).collect());
        edges.into_iter().for_each(|pair| components.join(pair));
        components
    }

    pub(super) fn of(&self, camera: usize) -> usize {
        self.0[camera]
    }

    pub(super) fn members(&self, component: usize) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(move |&camera| self.of(camera) == component)
    }

    pub(super) fn are_joined(&self, [a, b]: [usize; 2]) -> bool {
        self.of(a) == self.of(b)
    }

    fn join(&mut self, pair: [usize; 2]) {
        let [a, b] = pair.map(|camera| self.of(camera));
        self.0
            .iter_mut()
            .filter(|component| **component == a.max(b))
            .for_each(|component| *component = a.min(b));
    }
}

impl<'a> Observations<'a> {
    /// The pairs whose views overlap, with the cameras at `poses`.
    pub(super) fn neighbours(self, poses: &[DAffine2]) -> Vec<([usize; 2], Pair<'a>)> {
        let bounds = |(levelled, pose_2d): (&Option<LevelledCamera>, &DAffine2)| {
            let outline =
                levelled.iter().flat_map(|levelled| levelled.view.outline(OVERLAP_HEIGHT_M));
            bounds_of(outline.map(|at_m| pose_2d.transform_point2(at_m.into()).into()))
                .grown(OVERLAP_SLACK_M)
        };
        let bounds: Vec<_> = self.levelled_cameras.iter().zip(poses).map(bounds).collect();
        overlaps(&bounds).filter_map(|(cameras, _)| Some((cameras, self.pair(cameras)?))).collect()
    }

    fn pair(self, cameras: [usize; 2]) -> Option<Pair<'a>> {
        let [a, b] = cameras.map(|camera| self.levelled_cameras[camera].as_ref());
        Some(Pair {
            views: [&a?.view, &b?.view],
            tracks: cameras.map(|camera| &self.tracks[camera]),
        })
    }

    /// Which cameras agree clearly better with their neighbours when flipped left to right.
    pub(super) fn mirrored(self, rough: &[DAffine2]) -> opencv::Result<Vec<bool>> {
        let mut seams = Vec::new();
        for ([a, b], pair) in self.neighbours(rough) {
            let mut scores = [[0; 2]; 2];
            for (flip_a, flip_b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let pose_2d = |camera: usize, flip: usize| {
                    rough[camera] * DAffine2::from_scale(DVec2::new([1.0, -1.0][flip], 1.0))
                };
                let link = pair.link_near(pose_2d(a, flip_a).inverse() * pose_2d(b, flip_b))?;
                scores[flip_a][flip_b] = link.map_or(0, |link| link.score);
            }
            seams.push(([a, b], scores));
        }
        Ok(best_flips(rough.len(), &seams))
    }

    /// Chains the best links into a maximum spanning forest, outwards from the first camera of each
    /// component. Also gives the tops that meet in that layout.
    pub(super) fn lay_out(
        self,
        rough: &[DAffine2],
    ) -> opencv::Result<(Vec<DAffine2>, Vec<TiePoint>)> {
        let mut links = self.links(rough)?;
        links.sort_by_key(|(_, link)| -link.score);
        let (mut poses, mut components) = (rough.to_vec(), Components::new(rough.len(), []));
        let mut ties = Vec::new();
        for ([a, b], link) in links {
            if !components.are_joined([a, b]) {
                let motion = poses[a] * link.a_from_b * poses[b].inverse();
                let (moved, motion) = if components.of(a) < components.of(b) {
                    (b, motion)
                } else {
                    (a, motion.inverse())
                };
                components
                    .members(components.of(moved))
                    .for_each(|camera| poses[camera] = motion * poses[camera]);
                components.join([a, b]);
            }
            let agrees = link.hits.iter().any(|[in_a, in_b]| {
                transform(poses[a], in_a.position_m).distance(transform(poses[b], in_b.position_m))
                    < 0.3
            });
            if agrees {
                ties.extend(
                    evenly(&link.hits, TIES_PER_LINK).map(|tops| TiePoint::of_tops([a, b], tops)),
                );
            }
        }
        Ok((poses, ties))
    }

    fn links(self, rough: &[DAffine2]) -> opencv::Result<Vec<([usize; 2], PairAlignment)>> {
        let mut links = Vec::new();
        for ([a, b], pair) in self.neighbours(rough) {
            links.extend(pair.link_near(rough[a].inverse() * rough[b])?.map(|link| ([a, b], link)));
        }
        // What is not surely joined by now may be turned round, swapped, or somewhere else.
        let sure = links.iter().filter(|(_, link)| link.score >= SURE_SCORE);
        let components = Components::new(rough.len(), sure.map(|(cameras, _)| *cameras));
        let all = (0..rough.len()).flat_map(|a| (a + 1..rough.len()).map(move |b| [a, b]));
        for cameras in all.filter(|&cameras| !components.are_joined(cameras)) {
            let Some(pair) = self.pair(cameras) else { continue };
            links.extend(pair.link_anywhere(SURE_SCORE)?.map(|link| (cameras, link)));
        }
        Ok(links)
    }
}

/// Finds the best sum of scores by hill climbing, one flip at a time, from none mirrored and from
/// all.
fn best_flips(cameras: usize, seams: &[([usize; 2], [[i32; 2]; 2])]) -> Vec<bool> {
    // The cost grows with the evidence, so that noise cannot settle a layout that is symmetric.
    let mut costs = vec![COST_OF_MIRRORING; cameras];
    // One setting of a driver mirrors them all, so that is one fault and not many.
    let mut cost_of_all = COST_OF_MIRRORING;
    for (pair, scores) in seams {
        let best = scores.as_flattened().iter().max().unwrap_or(&0);
        pair.iter().for_each(|&camera| costs[camera] += best / 12);
        cost_of_all += best / 12;
    }
    let worth = |flips: &[bool]| {
        let side = |camera: usize| usize::from(flips[camera]);
        let score: i32 = seams.iter().map(|([a, b], scores)| scores[side(*a)][side(*b)]).sum();
        let cost_of = |flip: bool| -> i32 {
            flips.iter().zip(&costs).filter(|(is, _)| **is == flip).map(|(_, cost)| cost).sum()
        };
        score - cost_of(true).min(cost_of_all + cost_of(false))
    };
    let climb = |start: bool| {
        let mut flips = vec![start; cameras];
        loop {
            let flipped =
                |camera| (0..cameras).map(|other| flips[other] != (other == camera)).collect();
            let best = (0..cameras).map(flipped).max_by_key(|flips: &Vec<bool>| worth(flips));
            match best.filter(|best| worth(best) > worth(&flips)) {
                Some(better) => flips = better,
                None => return flips,
            }
        }
    };
    let [from_none, from_all] = [false, true].map(climb);
    if worth(&from_all) > worth(&from_none) { from_all } else { from_none }
}
