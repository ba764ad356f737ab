//! Each person's share of the floor: all that is nearer to them than to anyone else.

use glam::DVec2;
use pedway_core::{Area, geometry};

/// The Voronoi cells of one frame, clipped to a site's area. It keeps its buffers between frames.
#[derive(Clone, Debug, Default)]
pub struct Voronoi {
    /// The convex cells' corners, anticlockwise. Those past the number of people are spare.
    cells: Vec<Vec<[f64; 2]>>,
    people: usize,
    by_distance: Vec<(f64, DVec2)>,
    clipped: Vec<[f64; 2]>,
}

impl Voronoi {
    /// Divides `area` among the people at `positions_m`. Two at one spot both get its cell.
    pub fn update(&mut self, area: &Area, positions_m: &[[f64; 2]]) {
        let Area { x: [x0, x1], y: [y0, y1] } = *area;
        self.people = positions_m.len();
        self.cells.resize_with(self.cells.len().max(self.people), Vec::new);
        for (cell, &own) in self.cells.iter_mut().zip(positions_m) {
            let own = DVec2::from(own);
            cell.clear();
            cell.extend([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
            let offsets = positions_m.iter().map(|&other| DVec2::from(other) - own);
            self.by_distance.clear();
            self.by_distance.extend(offsets.map(|offset| (offset.length_squared(), offset)));
            // Nearest first, as each cut shrinks the cell and so puts more people out of reach.
            let mut reach_m2 = f64::INFINITY;
            while let Some((distance_m2, offset)) = take_nearest(&mut self.by_distance, reach_m2) {
                let excess = |point: DVec2| (point - own).dot(offset) - distance_m2 / 2.0;
                geometry::clip(cell, excess, &mut self.clipped);
                std::mem::swap(cell, &mut self.clipped);
                let radii_m2 = cell.iter().map(|&corner| own.distance_squared(corner.into()));
                reach_m2 = 4.0 * radii_m2.fold(0.0, f64::max);
            }
        }
    }

    /// The corners of each person's cell, anticlockwise, in the order of the positions.
    pub fn cells(&self) -> &[Vec<[f64; 2]>] {
        &self.cells[..self.people]
    }
}

/// Removes the nearest neighbour, and drops all that are out of reach or at no distance.
fn take_nearest(neighbours: &mut Vec<(f64, DVec2)>, reach_m2: f64) -> Option<(f64, DVec2)> {
    neighbours.retain(|&(distance_m2, _)| distance_m2 > 0.0 && distance_m2 < reach_m2);
    let nearest =
        (0..neighbours.len()).min_by(|&a, &b| neighbours[a].0.total_cmp(&neighbours[b].0));
    nearest.map(|place| neighbours.swap_remove(place))
}
