//! Lines over the floor: those that follow the mean velocity, and the edge of the reference area.
//! The work is in cells, and the results are in metres.

use std::collections::BTreeSet;

use crate::floor::FloorGrid;
use crate::load::length;

/// This many streamlines fit side by side along the longer side of the floor.
const LANES: f64 = 26.0;
const STEP_CELLS: f64 = 0.5;
const MAX_STEPS: usize = 1000;

/// Evenly spread lines along the mean velocity, within the reference area.
pub(crate) fn streamlines(floor: &FloorGrid) -> Vec<Vec<[f64; 2]>> {
    let lane_cells = (floor.size[0].max(floor.size[1]) as f64 / LANES).max(1.0);
    let patch = |at: [f64; 2]| at.map(|value| (value / lane_cells).floor() as isize);
    let mut seeds: Vec<_> = floor.visited().collect();
    seeds.sort_by(|a, b| b.1.rows.total_cmp(&a.1.rows));

    // A line claims the patches that it crosses, and stops at another's.
    let (mut claims, mut lines) = (BTreeSet::new(), Vec::new());
    for (place, _) in seeds {
        let seed = place.map(|index| index as f64 + 0.5);
        let is_free = |at: &[f64; 2]| !claims.contains(&patch(*at));
        let follow = |step| trace(floor, seed, step).take_while(is_free).collect::<Vec<_>>();
        let mut line = follow(-STEP_CELLS);
        line.reverse();
        line.extend(follow(STEP_CELLS).into_iter().skip(1));
        if line.len() as f64 * STEP_CELLS >= 4.0 * lane_cells {
            claims.extend(line.iter().map(|&at| patch(at)));
            lines.push(line.into_iter().map(|at| floor.point_m(at)).collect());
        }
    }
    lines
}

/// Integrates a streamline from `seed` by the midpoint rule.
fn trace(floor: &FloorGrid, seed: [f64; 2], step: f64) -> impl Iterator<Item = [f64; 2]> {
    let ahead = |at: [f64; 2], way: [f64; 2], by: f64| [at[0] + by * way[0], at[1] + by * way[1]];
    let next = move |&at: &[f64; 2]| {
        let midpoint = ahead(at, direction(floor, at)?, step / 2.0);
        Some(ahead(at, direction(floor, midpoint)?, step))
    };
    std::iter::successors(Some(seed), next).take(MAX_STEPS)
}

/// The direction of the mean velocity of the rows round `at`, the nearer ones weighing more.
fn direction(floor: &FloorGrid, at: [f64; 2]) -> Option<[f64; 2]> {
    let [column, row] = at.map(|value| value.floor() as isize);
    floor.cell([column, row]).filter(|cell| cell.is_in_reference)?;
    let mut sum = [0.0; 2];
    for place in (-2..=2).flat_map(|i| (-2..=2).map(move |j| [column + i, row + j])) {
        let Some(cell) = floor.cell(place) else { continue };
        let nearness = (2.0 - length([0, 1].map(|i| place[i] as f64 + 0.5 - at[i]))).max(0.0);
        for (sum, velocity) in sum.iter_mut().zip(cell.velocity_m_per_s) {
            *sum += nearness * velocity.count * velocity.mean().unwrap_or(0.0);
        }
    }
    let size = length(sum);
    (size > 0.0).then(|| sum.map(|value| value / size))
}

/// Each side of a cell that has the reference area on just one side of it.
pub(crate) fn reference_outline(floor: &FloorGrid) -> Vec<Vec<[f64; 2]>> {
    const SIDES: [([isize; 2], [[isize; 2]; 2]); 4] = [
        ([-1, 0], [[0, 0], [0, 1]]),
        ([1, 0], [[1, 0], [1, 1]]),
        ([0, -1], [[0, 0], [1, 0]]),
        ([0, 1], [[0, 1], [1, 1]]),
    ];
    let is_inside = |place| floor.cell(place).is_some_and(|cell| cell.is_in_reference);
    let mut outline = Vec::new();
    for (place, _) in floor.visited().filter(|&(place, _)| is_inside(place)) {
        let moved = |by: [isize; 2]| [place[0] + by[0], place[1] + by[1]];
        for (_, ends) in SIDES.into_iter().filter(|&(across, _)| !is_inside(moved(across))) {
            outline.push(ends.map(|end| floor.point_m(moved(end).map(|i| i as f64))).to_vec());
        }
    }
    outline
}
