//! Each person's share of the floor: all that is nearer to them than to anyone else.

use glam::DVec2;
use pedway_core::{Area, geometry};

/// The Voronoi cells of one frame, clipped to a site's area. It keeps its buffers between frames.
#[derive(Clone, Debug, Default)]
pub struct Voronoi {
    /// The convex cells' corners, anticlockwise. Those past the number of people are spare.
    cells: Vec<Vec<[f64; 2]>>,
    people: usize,
    /// Everyone's place along the area's longer side, by which they are sorted, position and index.
    sorted: Vec<(f64, DVec2, usize)>,
    clipped: Vec<[f64; 2]>,
}

impl Voronoi {
    /// Divides `area` among the people at `positions_m`. Two at one spot both get its cell.
    pub fn update(&mut self, area: &Area, positions_m: &[[f64; 2]]) {
        let Area { x: [x0, x1], y: [y0, y1] } = *area;
        self.people = positions_m.len();
        self.cells.resize_with(self.cells.len().max(self.people), Vec::new);
        let axis = usize::from(y1 - y0 > x1 - x0);
        self.sorted.clear();
        self.sorted.extend(positions_m.iter().zip(0..).map(|(&at, it)| (at[axis], at.into(), it)));
        self.sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (place, &(own_m, own, person)) in self.sorted.iter().enumerate() {
            let cell = &mut self.cells[person];
            cell.clear();
            cell.extend([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
            // Outwards both ways, as each cut shrinks the cell and so puts more people out of reach.
            let (mut reach_m2, mut apart, mut is_in_reach) = (f64::INFINITY, 0, true);
            while std::mem::take(&mut is_in_reach) {
                apart += 1;
                for neighbour in [place.wrapping_sub(apart), place + apart] {
                    let Some(&(other_m, other, _)) = self.sorted.get(neighbour) else { continue };
                    is_in_reach |= (other_m - own_m) * (other_m - own_m) < reach_m2;
                    if own.distance_squared(other) < reach_m2
                        && cut(cell, [own, other], &mut self.clipped)
                    {
                        let radii_m2 = cell.iter().map(|&it| own.distance_squared(it.into()));
                        reach_m2 = 4.0 * radii_m2.fold(0.0, f64::max);
                    }
                }
            }
        }
    }

    /// The corners of each person's cell, anticlockwise, in the order of the positions.
    pub fn cells(&self) -> &[Vec<[f64; 2]>] {
        &self.cells[..self.people]
    }
}

/// Takes from `cell` what is nearer to `other` than to `own`, and says whether there was any.
fn cut(cell: &mut Vec<[f64; 2]>, [own, other]: [DVec2; 2], spare: &mut Vec<[f64; 2]>) -> bool {
    let offset = other - own;
    let excess = |point: DVec2| (point - own).dot(offset) - offset.length_squared() / 2.0;
    let is_cut = cell.iter().any(|&corner| excess(corner.into()) > 0.0);
    if is_cut {
        geometry::clip(cell, excess, spare);
        std::mem::swap(cell, spare);
    }
    is_cut
}
