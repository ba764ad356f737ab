//! Matching true heads to found ones, as a linear assignment problem.

use pedway_track::Assigner;
use sprs::{CsMat, TriMat};

use crate::Observation;

/// A true head and a found one that are within the match radius, by their indices in a frame.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) truth: usize,
    pub(crate) found: usize,
    pub(crate) distance_m: f64,
}

/// No crowd puts more within the match radius of one person. A heap of rows in one place would
/// take memory by the square of their number.
const MAX_CANDIDATES: usize = 64;

/// Lists every pair within `radius_m`, in the order of `truth`.
pub(crate) fn candidate_pairs(
    truth: &[&Observation],
    found: &[&Observation],
    radius_m: f64,
) -> Vec<Candidate> {
    let x_of = |index: usize| found[index].position_m[0];
    let mut by_x: Vec<usize> = (0..found.len()).collect();
    by_x.sort_by(|&a, &b| x_of(a).total_cmp(&x_of(b)));
    let mut pairs = Vec::new();
    for (index, person) in truth.iter().enumerate() {
        let [x, y] = person.position_m;
        let start = by_x.partition_point(|&other| x - x_of(other) > radius_m);
        let in_strip = by_x[start..].iter().take_while(|&&other| x_of(other) - x <= radius_m);
        let near = in_strip.map(|&other| {
            let distance_m = (x_of(other) - x).hypot(found[other].position_m[1] - y);
            Candidate { truth: index, found: other, distance_m }
        });
        pairs.extend(near.filter(|pair| pair.distance_m <= radius_m).take(MAX_CANDIDATES));
    }
    pairs
}

/// Chooses as many one-to-one `pairs` as it can, with the least total distance.
pub(crate) fn optimal_matches(pairs: &[Candidate]) -> Vec<Candidate> {
    let match_reward = 1.0 + pairs.iter().map(|pair| pair.distance_m).sum::<f64>();
    let costs: Vec<_> =
        pairs.iter().map(|pair| (pair.truth, pair.found, pair.distance_m - match_reward)).collect();
    let partners = solve_assignment(&costs);
    pairs.iter().copied().filter(|pair| partners[pair.truth] == Some(pair.found)).collect()
}

/// Gives each row the column, if any, that makes the total of `(row, column, cost)` least.
pub(crate) fn solve_assignment(costs: &[(usize, usize, f64)]) -> Vec<Option<usize>> {
    let shape = costs.iter().fold((0, 0), |(rows, columns): (usize, usize), &(row, column, _)| {
        (rows.max(row + 1), columns.max(column + 1))
    });
    let mut entries = TriMat::new(shape);
    for &(row, column, cost) in costs {
        entries.add_triplet(row, column, cost);
    }
    let matrix: CsMat<f64> = entries.to_csr();
    Assigner::default().solve(matrix.view()).to_vec()
}
