//! The occupancy, densities and speed in each zone, one frame at a time.

use glam::DVec2;
use pedway_core::{Area, Site, geometry};

use crate::Voronoi;

/// One zone in one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ZoneState {
    /// How many people are in the zone.
    pub n: usize,
    /// The classic density: those people over the zone's floor.
    pub density_per_m2: f64,
    /// The Voronoi density, in which everyone counts by the share of their cell that is in the zone.
    pub voronoi_density_per_m2: f64,
    /// The mean speed of those in the zone, if any of them has one.
    pub speed_mps: Option<f64>,
}

/// Measures a site's zones.
#[derive(Clone, Debug)]
pub struct Zones {
    area: Area,
    /// Each zone's polygon, and the floor that it has inside the area.
    polygons: Vec<(Vec<[f64; 2]>, f64)>,
    voronoi: Voronoi,
    states: Vec<ZoneState>,
    buffers: [Vec<[f64; 2]>; 2],
}

impl Zones {
    /// Prepares to measure the zones of `site`.
    pub fn new(site: &Site) -> Self {
        let zones = site.zones.iter();
        Self {
            area: site.area,
            polygons: zones.map(|zone| (zone.polygon.clone(), zone.area_m2(&site.area))).collect(),
            voronoi: Voronoi::default(),
            states: Vec::new(),
            buffers: Default::default(),
        }
    }

    /// The state of each zone, given everyone in the area. `speed_mps` is asked by their index.
    pub fn measure(
        &mut self,
        positions_m: &[[f64; 2]],
        speed_mps: impl Fn(usize) -> Option<f64>,
    ) -> &[ZoneState] {
        self.states.clear();
        if !self.polygons.is_empty() {
            self.voronoi.update(&self.area, positions_m);
        }
        for (polygon, area_m2) in &self.polygons {
            let (mut n, mut with_speed, mut sum_mps) = (0, 0_u32, 0.0);
            let is_inside = |&person: &usize| geometry::contains(polygon, positions_m[person]);
            for person in (0..positions_m.len()).filter(is_inside) {
                n += 1;
                if let Some(speed_mps) = speed_mps(person) {
                    (with_speed, sum_mps) = (with_speed + 1, sum_mps + speed_mps);
                }
            }
            let cells = self.voronoi.cells().iter();
            let shares = cells.map(|cell| share_within(polygon, cell, &mut self.buffers));
            self.states.push(ZoneState {
                n,
                density_per_m2: n as f64 / area_m2,
                voronoi_density_per_m2: shares.fold(0.0, |sum, share| sum + share) / area_m2,
                speed_mps: (with_speed > 0).then(|| sum_mps / f64::from(with_speed)),
            });
        }
        &self.states
    }

    /// The cells of the frame that was measured last. A site with no zones has none.
    pub fn voronoi(&self) -> &Voronoi {
        &self.voronoi
    }
}

/// The share of the convex `cell` that lies in `polygon`.
fn share_within(polygon: &[[f64; 2]], cell: &[[f64; 2]], buffers: &mut [Vec<[f64; 2]>; 2]) -> f64 {
    let [shared, clipped] = buffers;
    polygon.clone_into(shared);
    // A side of next to no length has no direction to go by.
    for [from, to] in geometry::sides(cell).filter(|[from, to]| from.distance_squared(*to) > 1e-16)
    {
        geometry::clip(shared, |point: DVec2| (point - from).perp_dot(to - from), clipped);
        std::mem::swap(shared, clipped);
        if shared.is_empty() {
            return 0.0;
        }
    }
    let cell_m2 = geometry::area_m2(cell);
    if cell_m2 > 1e-12 { geometry::area_m2(shared) / cell_m2 } else { 0.0 }
}
