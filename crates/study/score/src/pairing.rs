//! One-to-one pairs between two sets.

use pedway_track::Assigner;
use sprs::{CsMat, TriMat};

use crate::Sighting;

/// A true person and a found one, by their places in a frame, within the match radius.
#[derive(Clone, Copy)]
pub(crate) struct Near {
    pub(crate) truth: usize,
    pub(crate) found: usize,
    pub(crate) distance_m: f64,
}

/// No crowd puts more within the match radius of one person. A heap of rows in one place would
/// take memory by the square of their number.
const MAX_NEAR: usize = 64;

/// Every such pair, in the order of `truth`.
pub(crate) fn near_pairs(truth: &[&Sighting], found: &[&Sighting], radius_m: f64) -> Vec<Near> {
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
            Near { truth: index, found: other, distance_m }
        });
        pairs.extend(near.filter(|pair| pair.distance_m <= radius_m).take(MAX_NEAR));
    }
    pairs
}

/// As many of `pairs` as can be made, and of such choices the one with the least total distance.
pub(crate) fn closest(pairs: &[Near]) -> Vec<Near> {
    let worth_of_a_pair = 1.0 + pairs.iter().map(|pair| pair.distance_m).sum::<f64>();
    let costs: Vec<_> = pairs
        .iter()
        .map(|pair| (pair.truth, pair.found, pair.distance_m - worth_of_a_pair))
        .collect();
    let partners = cheapest(&costs);
    pairs.iter().copied().filter(|pair| partners[pair.truth] == Some(pair.found)).collect()
}

/// The column of each row, for the least total of `(row, column, cost)`.
pub(crate) fn cheapest(costs: &[(usize, usize, f64)]) -> Vec<Option<usize>> {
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
