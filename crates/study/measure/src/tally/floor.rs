//! Where on the floor people were, how fast they went, and which way.

use std::f64::consts::FRAC_1_SQRT_2;

use pedway_core::Area;
use serde::{Deserialize, Serialize};

use crate::people::Crowd;
use crate::statistics::{Mean, length};

const FINEST_CELL_M: f64 = 0.25;
const MAX_CELLS_ALONG: f64 = 64.0;

/// Someone slower than this stands, and is in neither stream.
const STANDING_MPS: f64 = 0.1;

/// The lines along which traffic may run, each an eighth of a turn from the one before.
const AXES: [[f64; 2]; 4] =
    [[1.0, 0.0], [FRAC_1_SQRT_2, FRAC_1_SQRT_2], [0.0, 1.0], [-FRAC_1_SQRT_2, FRAC_1_SQRT_2]];

/// A diagonal is taken as the main axis only if it fits this much better.
const DIAGONAL_HANDICAP: f64 = 1.1;

/// Whose time a map shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stream {
    Everyone,
    /// Those who head within a right angle of this many eighths of a turn from +x.
    Towards(usize),
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Cell {
    person_secs: f64,
    speed: Mean,
    /// The speed of those whose heading lies in each eighth of a turn from +x.
    by_heading: [Mean; 8],
}

/// One cell of a map.
pub(crate) struct Patch {
    pub(crate) corners_m: [[f64; 2]; 2],
    pub(crate) person_secs: f64,
    pub(crate) speed_mps: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Floor {
    area: Area,
    shape: [usize; 2],
    pub(crate) cell_m: [f64; 2],
    cells: Vec<Cell>,
    /// The distance that was walked along each of [`AXES`], either way.
    walked_m: [f64; 4],
}

impl Floor {
    pub(super) fn new(area: Area) -> Self {
        let size_m = area.size_m();
        let about_m = FINEST_CELL_M.max(size_m[0].max(size_m[1]) / MAX_CELLS_ALONG);
        let shape = size_m.map(|side_m| ((side_m / about_m).round() as usize).max(1));
        let cell_m = [0, 1].map(|axis| size_m[axis] / shape[axis] as f64);
        Self {
            area,
            shape,
            cell_m,
            cells: vec![Cell::default(); shape[0] * shape[1]],
            walked_m: [0.0; 4],
        }
    }

    pub(super) fn add(&mut self, crowd: &Crowd) {
        let secs = crowd.frame.secs;
        for (&[x_m, y_m], velocity) in crowd.positions_m.iter().zip(&crowd.velocities_mps) {
            let column =
                (((x_m - self.area.x[0]) / self.cell_m[0]) as usize).min(self.shape[0] - 1);
            let row = (((y_m - self.area.y[0]) / self.cell_m[1]) as usize).min(self.shape[1] - 1);
            let cell = &mut self.cells[row * self.shape[0] + column];
            cell.person_secs += secs;
            let Some([vx, vy]) = *velocity else { continue };
            let speed_mps = length([vx, vy]);
            cell.speed.add(speed_mps, secs);
            if speed_mps >= STANDING_MPS {
                cell.by_heading[octant([vx, vy])].add(speed_mps, secs);
                for (walked_m, [x, y]) in self.walked_m.iter_mut().zip(AXES) {
                    *walked_m += (vx * x + vy * y).abs() * secs;
                }
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (cell, more) in self.cells.iter_mut().zip(&other.cells) {
            cell.person_secs += more.person_secs;
            cell.speed.merge(&more.speed);
            cell.by_heading.iter_mut().zip(&more.by_heading).for_each(|(it, more)| it.merge(more));
        }
        self.walked_m.iter_mut().zip(other.walked_m).for_each(|(walked_m, more)| *walked_m += more);
    }

    /// The two opposing streams along the axis on which people walked furthest.
    pub(crate) fn streams(&self) -> [Stream; 2] {
        let fit = |&axis: &usize| self.walked_m[axis] / [1.0, DIAGONAL_HANDICAP][axis % 2];
        let axis = (0..AXES.len()).rev().max_by(|a, b| fit(a).total_cmp(&fit(b))).unwrap_or(0);
        [axis, axis + 4].map(Stream::Towards)
    }

    /// The mean speed of everyone, anywhere.
    pub(crate) fn speed_mps(&self) -> Option<f64> {
        let mut speed = Mean::default();
        self.cells.iter().for_each(|cell| speed.merge(&cell.speed));
        speed.get()
    }

    /// Every cell, row by row.
    pub(crate) fn patches(&self, stream: Stream) -> impl Iterator<Item = Patch> {
        self.cells.iter().enumerate().map(move |(index, cell)| {
            let (person_secs, speed) = match stream {
                Stream::Everyone => (cell.person_secs, cell.speed),
                Stream::Towards(heading) => {
                    let mut speed = Mean::default();
                    (6..10).for_each(|turn| speed.merge(&cell.by_heading[(heading + turn) % 8]));
                    (speed.weight, speed)
                }
            };
            let (column, row) = (index % self.shape[0], index / self.shape[0]);
            let corners_m = [0, 1].map(|far| {
                let [x, y] = [column + far, row + far].map(|cells| cells as f64);
                [self.area.x[0] + x * self.cell_m[0], self.area.y[0] + y * self.cell_m[1]]
            });
            Patch { corners_m, person_secs, speed_mps: speed.get() }
        })
    }
}

/// The eighth of a turn from +x in which a heading lies.
fn octant([x, y]: [f64; 2]) -> usize {
    let (half, [x, y]) = if y < 0.0 { (4, [-x, -y]) } else { (0, [x, y]) };
    half + usize::from(y > x) + usize::from(x < 0.0) + usize::from(y < -x)
}
