//! A first layout from the links between pairs, and which cameras are mirrored.

use glam::{DAffine2, DVec2};

use super::joint::Tie;
use super::levelling::Eye;
use super::pair::{Link, Pair, SCORE_OF_A_PERSON};
use super::passers::Passers;
use super::{carry, evenly};
use pedway_watch::view::{bounds_of, overlaps};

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
pub(super) struct Survey<'a> {
    pub(super) eyes: &'a [Option<Eye>],
    pub(super) passers: &'a [Passers],
}

/// Sets of cameras that are joined to each other. Each is named by its first camera.
pub(super) struct Groups(Vec<usize>);

impl Groups {
    pub(super) fn new(cameras: usize, joints: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut groups = Self((0..cameras).collect());
        joints.into_iter().for_each(|pair| groups.join(pair));
        groups
    }

    pub(super) fn of(&self, camera: usize) -> usize {
        self.0[camera]
    }

    pub(super) fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(move |&camera| self.of(camera) == group)
    }

    pub(super) fn are_joined(&self, [a, b]: [usize; 2]) -> bool {
        self.of(a) == self.of(b)
    }

    fn join(&mut self, pair: [usize; 2]) {
        let [a, b] = pair.map(|camera| self.of(camera));
        self.0.iter_mut().filter(|group| **group == a.max(b)).for_each(|group| *group = a.min(b));
    }
}

impl<'a> Survey<'a> {
    /// The pairs whose views overlap, with the cameras at `spots`.
    pub(super) fn neighbours(self, spots: &[DAffine2]) -> Vec<([usize; 2], Pair<'a>)> {
        let bounds = |(eye, spot): (&Option<Eye>, &DAffine2)| {
            let outline = eye.iter().flat_map(|eye| eye.view.outline(OVERLAP_HEIGHT_M));
            bounds_of(outline.map(|at_m| spot.transform_point2(at_m.into()).into()))
                .grown(OVERLAP_SLACK_M)
        };
        let bounds: Vec<_> = self.eyes.iter().zip(spots).map(bounds).collect();
        overlaps(&bounds).filter_map(|(cameras, _)| Some((cameras, self.pair(cameras)?))).collect()
    }

    fn pair(self, cameras: [usize; 2]) -> Option<Pair<'a>> {
        let [a, b] = cameras.map(|camera| self.eyes[camera].as_ref());
        Some(Pair {
            views: [&a?.view, &b?.view],
            passers: cameras.map(|camera| &self.passers[camera]),
        })
    }

    /// Which cameras agree clearly better with their neighbours when flipped left to right.
    pub(super) fn mirrored(self, rough: &[DAffine2]) -> opencv::Result<Vec<bool>> {
        let mut seams = Vec::new();
        for ([a, b], pair) in self.neighbours(rough) {
            let mut scores = [[0; 2]; 2];
            for (flip_a, flip_b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let spot = |camera: usize, flip: usize| {
                    rough[camera] * DAffine2::from_scale(DVec2::new([1.0, -1.0][flip], 1.0))
                };
                let link = pair.link_near(spot(a, flip_a).inverse() * spot(b, flip_b))?;
                scores[flip_a][flip_b] = link.map_or(0, |link| link.score);
            }
            seams.push(([a, b], scores));
        }
        Ok(best_flips(rough.len(), &seams))
    }

    /// Chains the best links outwards from the first camera of each group. Also gives the tops
    /// that meet in that layout.
    pub(super) fn lay_out(self, rough: &[DAffine2]) -> opencv::Result<(Vec<DAffine2>, Vec<Tie>)> {
        let mut links = self.links(rough)?;
        links.sort_by_key(|(_, link)| -link.score);
        let (mut spots, mut groups) = (rough.to_vec(), Groups::new(rough.len(), []));
        let mut ties = Vec::new();
        for ([a, b], link) in links {
            if !groups.are_joined([a, b]) {
                let motion = spots[a] * link.a_from_b * spots[b].inverse();
                let (moved, motion) =
                    if groups.of(a) < groups.of(b) { (b, motion) } else { (a, motion.inverse()) };
                groups
                    .members(groups.of(moved))
                    .for_each(|camera| spots[camera] = motion * spots[camera]);
                groups.join([a, b]);
            }
            let agrees = link.hits.iter().any(|[in_a, in_b]| {
                carry(spots[a], in_a.position_m).distance(carry(spots[b], in_b.position_m)) < 0.3
            });
            if agrees {
                ties.extend(
                    evenly(&link.hits, TIES_PER_LINK).map(|tops| Tie::of_tops([a, b], tops)),
                );
            }
        }
        Ok((spots, ties))
    }

    fn links(self, rough: &[DAffine2]) -> opencv::Result<Vec<([usize; 2], Link)>> {
        let mut links = Vec::new();
        for ([a, b], pair) in self.neighbours(rough) {
            links.extend(pair.link_near(rough[a].inverse() * rough[b])?.map(|link| ([a, b], link)));
        }
        // What is not surely joined by now may be turned round, swapped, or somewhere else.
        let sure = links.iter().filter(|(_, link)| link.score >= SURE_SCORE);
        let groups = Groups::new(rough.len(), sure.map(|(cameras, _)| *cameras));
        let all = (0..rough.len()).flat_map(|a| (a + 1..rough.len()).map(move |b| [a, b]));
        for cameras in all.filter(|&cameras| !groups.are_joined(cameras)) {
            let Some(pair) = self.pair(cameras) else { continue };
            links.extend(pair.link_anywhere(SURE_SCORE)?.map(|link| (cameras, link)));
        }
        Ok(links)
    }
}

/// Climbs one flip at a time, from none mirrored and from all, to the best sum of scores.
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
