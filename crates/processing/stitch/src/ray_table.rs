//! What is worked out once for a camera: which pixels to sample, and where each one looks.

use pedway_core::{Camera, DepthImage, Lens, MissingIntrinsics};

use crate::HeightMap;

/// Samples that are tested and projected together.
pub(crate) const LANES: usize = 16;

/// Fills the frame round the samples. It counts as a reading, and is never in the foreground.
pub(crate) const PADDING: u16 = u16::MAX;
const PADDING_ROWS: usize = 2;

/// Pixels are thinned while neighbours on a head stay this close, which is well under a cell.
const SAMPLE_SPACING_M: f64 = 0.0145;
const USUAL_HEAD_HEIGHT_M: f64 = 1.7;
const MAX_STRIDE: usize = 8;

/// Anything lower counts as floor. It is under a small child's shoulders, and over the floor of a
/// camera whose tilt is several degrees off.
const FLOOR_CLEARANCE_M: f64 = 0.45;

/// For a run of samples, how far a unit of depth moves the point seen.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(crate) struct Rays {
    pub(crate) columns: [f32; LANES],
    pub(crate) rows: [f32; LANES],
    pub(crate) height_mm: [f32; LANES],
}

/// The ray of each pixel that is sampled from one camera. The samples form a padded grid, `pitch`
/// to a row, and every array here is indexed like it.
pub(crate) struct RayTable {
    pub(crate) id: String,
    pub(crate) image_size: [usize; 2],
    pub(crate) stride: usize,
    pub(crate) pitch: usize,
    /// The camera's column and row on the map, and its height in millimetres.
    pub(crate) origin: [f32; 3],
    pub(crate) rays: Vec<Rays>,
    /// The depth at which each sample reaches the floor's clearance.
    pub(crate) floor: Vec<u16>,
    pub(crate) unit_mm: f32,
    /// Distance between neighbouring samples per unit of depth.
    pub(crate) spacing_m_per_unit: f32,
}

impl RayTable {
    pub(crate) fn new(camera: &Camera, map: &HeightMap) -> Result<Self, MissingIntrinsics> {
        let (lens, pose) = (camera.lens()?, camera.pose());
        let k = lens.intrinsics();
        let range_m =
            (pose.position_m.z - USUAL_HEAD_HEIGHT_M).max(1.0) / -pose.world_from_camera.z_axis.z;
        let stride = ((SAMPLE_SPACING_M * k.fx.min(k.fy) / range_m) as usize).clamp(1, MAX_STRIDE);
        let [columns, rows] = [k.width, k.height].map(|side| side.div_ceil(stride));
        let pitch = (columns + 2).next_multiple_of(LANES);
        let count = pitch * (rows + 2 * PADDING_ROWS);
        let [column, row] = map.column_and_row(pose.position_m.x, pose.position_m.y);
        let unit_m = camera.depth_unit_mm / 1000.0;
        let mut table = Self {
            id: camera.id.clone(),
            image_size: [k.width, k.height],
            stride,
            pitch,
            origin: [column as f32, row as f32, (pose.position_m.z * 1000.0) as f32],
            rays: vec![Rays::default(); count / LANES],
            floor: vec![0; count],
            unit_mm: camera.depth_unit_mm as f32,
            spacing_m_per_unit: (stride as f64 / k.fx * unit_m) as f32,
        };
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let Some(ray) = usable_ray(&lens, (column * stride) as f64, (row * stride) as f64)
            else {
                continue;
            };
            let step_m = pose.world_from_camera * ray * unit_m;
            let at = (row + PADDING_ROWS) * pitch + column;
            let rays = &mut table.rays[at / LANES];
            rays.columns[at % LANES] = (step_m.x / HeightMap::CELL_M) as f32;
            rays.rows[at % LANES] = (step_m.y / HeightMap::CELL_M) as f32;
            rays.height_mm[at % LANES] = (step_m.z * 1000.0) as f32;
            table.floor[at] =
                ((pose.position_m.z - FLOOR_CLEARANCE_M) / (-step_m.z).max(1e-12)) as u16;
        }
        Ok(table)
    }

    /// Map column, map row and height in millimetres of what a sample sees at `depth`.
    #[inline(always)]
    pub(crate) fn point(&self, at: usize, depth: f32) -> [f32; 3] {
        self.lane_point(&self.rays[at / LANES], at % LANES, depth)
    }

    #[inline(always)]
    pub(crate) fn lane_point(&self, rays: &Rays, lane: usize, depth: f32) -> [f32; 3] {
        [
            self.origin[0] + rays.columns[lane] * depth,
            self.origin[1] + rays.rows[lane] * depth,
            self.origin[2] + rays.height_mm[lane] * depth,
        ]
    }

    pub(crate) fn fits(&self, image: &DepthImage) -> bool {
        [image.width(), image.height()] == self.image_size
    }

    /// Fills the padded grid from an image that [`Self::fits`].
    #[inline(always)]
    pub(crate) fn sample(&self, image: &DepthImage, samples: &mut Vec<u16>) {
        samples.clear();
        samples.resize(self.floor.len(), PADDING);
        let from_rows = image.pixels().chunks_exact(image.width()).step_by(self.stride);
        for (from, to) in from_rows.zip(samples.chunks_exact_mut(self.pitch).skip(PADDING_ROWS)) {
            // A stride that the compiler knows becomes a few shuffles.
            match self.stride {
                1 => subsample(from, 1, to),
                2 => subsample(from, 2, to),
                3 => subsample(from, 3, to),
                4 => subsample(from, 4, to),
                stride => subsample(from, stride, to),
            }
        }
    }
}

#[inline(always)]
fn subsample(from: &[u16], stride: usize, to: &mut [u16]) {
    let whole = from.chunks_exact(stride);
    if let Some(&last) = whole.remainder().first() {
        to[whole.len()] = last;
    }
    for (pixels, sample) in whole.zip(to) {
        *sample = pixels[0];
    }
}

fn usable_ray(lens: &Lens, column: f64, row: f64) -> Option<glam::DVec3> {
    lens.sees(column, row).then(|| lens.ray(column, row))
}
