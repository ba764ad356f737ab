//! Where the cameras' views end. A view narrows upwards, so near its edge a body is in the image
//! and its head is not.

use glam::{DVec2, DVec3};
use ndarray::Array2;
use pedway_core::{Lens, Pose};

use crate::HeightMap;

/// The side of a square that has one ceiling, in cells of the map.
const SQUARE_CELLS: usize = 2;

/// Rays this far apart leave out no square up to 7 m away.
const RAY_SPACING_RAD: f64 = 0.004;
const STEP_SQUARES: f64 = 0.7;

/// Nothing lower or higher is told apart, as no head is there.
const MIN_CEILING_MM: f64 = 400.0;
const MAX_CEILING_MM: f64 = 4500.0;

/// For each square of the map, the greatest height that any camera has in its image, or 0.
#[derive(Debug, PartialEq)]
pub(crate) struct ViewCeiling {
    heights_mm: Array2<i16>,
}

impl ViewCeiling {
    /// Makes the ceiling of no camera, for a map of so many rows and columns.
    pub(crate) fn new((rows, columns): (usize, usize)) -> Self {
        Self { heights_mm: Array2::zeros([rows, columns].map(|side| side.div_ceil(SQUARE_CELLS))) }
    }

    #[inline(always)]
    pub(crate) fn height_mm(&self, column: usize, row: usize) -> i16 {
        self.heights_mm.get([row / SQUARE_CELLS, column / SQUARE_CELLS]).copied().unwrap_or(0)
    }

    /// Raises the ceiling to one camera's. Its highest rays are those along the edge of its image.
    pub(crate) fn add(&mut self, lens: &Lens, pose: &Pose, map: &HeightMap) {
        let squares = |point_m: DVec3| {
            (DVec2::from(map.column_and_row(point_m.x, point_m.y)) + 0.5) / SQUARE_CELLS as f64
        };
        let (rows, columns) = self.heights_mm.dim();
        let (start, size) = (squares(pose.position_m), DVec2::new(columns as f64, rows as f64));
        let steps = (start.distance(size / 2.0) + size.length() / 2.0) / STEP_SQUARES;
        for ray in edge_rays(lens).map(|ray| pose.world_from_camera * ray) {
            let across = squares(pose.position_m + ray) - start;
            let per_step = STEP_SQUARES / across.length().max(1e-6);
            for reach in (0..steps as usize).map(|step| step as f64 * per_step) {
                let height_mm = (pose.position_m.z + ray.z * reach) * 1000.0;
                if height_mm < MIN_CEILING_MM {
                    break;
                }
                let square = start + across * reach;
                let index =
                    [square.y, square.x].map(|at| (at + 1.0) as usize).map(|at| at.wrapping_sub(1));
                if let Some(ceiling_mm) = self.heights_mm.get_mut(index) {
                    *ceiling_mm = (height_mm.min(MAX_CEILING_MM) as i16).max(*ceiling_mm);
                }
            }
        }
    }
}

/// The rays round the usable part of the image, which for a wide lens lacks the corners.
fn edge_rays(lens: &Lens) -> impl Iterator<Item = DVec3> {
    const INWARD_STEPS: u32 = 40;
    let k = lens.intrinsics();
    let last = DVec2::new(k.width as f64, k.height as f64) - 1.0;
    let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO].map(|it| it * last);
    let count = (last.max_element() / k.fx.min(k.fy) / RAY_SPACING_RAD).clamp(2.0, 2000.0) as u32;
    let along = move |side: usize| {
        (0..count)
            .map(move |at| corners[side].lerp(corners[side + 1], f64::from(at) / f64::from(count)))
    };
    (0..4).flat_map(along).filter_map(move |edge| {
        let inwards = |step| edge.lerp(last / 2.0, f64::from(step) / f64::from(INWARD_STEPS));
        let pixel = (0..INWARD_STEPS).map(inwards).find(|pixel| lens.sees(pixel.x, pixel.y))?;
        Some(lens.ray(pixel.x, pixel.y))
    })
}
