//! A camera's image as a coarser grid of samples, each the mean of a block of pixels.

use glam::{DVec2, DVec3};
use opencv::calib3d::undistort_points_iter;
use opencv::core::{Mat, Point2d, TermCriteria, TermCriteria_COUNT, Vector, no_array};
use pedway_core::{Camera, DepthImage, Lens};

use super::error::CalibrateError;

/// Samples lie about this far apart on a head, which is then some ten across.
const SPACING_M: f64 = 0.018;
const USUAL_HEAD_HEIGHT_M: f64 = 1.7;
const MAX_STRIDE: usize = 8;

/// Pixels of a block whose depths differ by more than this share lie across an outline.
const OUTLINE_SHARE: f64 = 0.04;

pub(super) struct SampleGrid {
    pub(super) lens: Lens,
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// Each sample's ray, or `None` where the lens's distortion cannot be undone.
    pub(super) rays: Vec<Option<DVec3>>,
    stride: usize,
}

impl SampleGrid {
    pub(super) fn of(camera: &Camera) -> Result<Self, CalibrateError> {
        let lens = camera.lens()?;
        let k = lens.intrinsics();
        let range_m = (camera.position[2] - USUAL_HEAD_HEIGHT_M).max(1.0);
        let stride = ((SPACING_M * k.fx / range_m) as usize).clamp(1, MAX_STRIDE);
        let stride = stride.min(k.width).min(k.height);
        let (columns, rows) = (k.width / stride, k.height / stride);
        let middle = |index: usize| (index * stride) as f64 + (stride - 1) as f64 / 2.0;
        let pixels: Vec<_> = (0..columns * rows)
            .map(|at| DVec2::new(middle(at % columns), middle(at / columns)))
            .collect();
        let rays = undistort(&pixels, &lens, camera.mirrored)?;
        Ok(Self { lens, columns, rows, rays, stride })
    }

    /// The sample through which a point of the camera's frame is seen.
    pub(super) fn sample_of(&self, point: DVec3) -> Option<usize> {
        let cell = (self.lens.pixel(point)? + 0.5) / self.stride as f64;
        let (column, row) = (cell.x as usize, cell.y as usize);
        (cell.min_element() >= 0.0 && column < self.columns && row < self.rows)
            .then(|| row * self.columns + column)
    }

    /// Returns the middle pixel of a sample's block, which is cheaper than its mean.
    pub(super) fn centre_pixel(&self, image: &DepthImage, at: usize) -> u16 {
        image.pixels()[self.corner(image, at) + self.stride / 2 * (image.width() + 1)]
    }

    /// A sample's depth in the camera's unit, unless its block is mostly holes or spans an outline.
    pub(super) fn depth(&self, image: &DepthImage, at: usize) -> Option<f64> {
        let lines = image.pixels()[self.corner(image, at)..].chunks(image.width());
        let (mut sum, mut count, mut nearest, mut farthest) = (0, 0, u16::MAX, 0);
        for &depth in lines.take(self.stride).flat_map(|line| &line[..self.stride]) {
            if depth != 0 {
                (sum, count) = (sum + u32::from(depth), count + 1);
                (nearest, farthest) = (nearest.min(depth), farthest.max(depth));
            }
        }
        let is_whole = 3 * count as usize >= self.stride.pow(2)
            && f64::from(farthest - nearest) <= OUTLINE_SHARE * f64::from(farthest);
        is_whole.then(|| f64::from(sum) / f64::from(count))
    }

    fn corner(&self, image: &DepthImage, at: usize) -> usize {
        (at / self.columns * image.width() + at % self.columns) * self.stride
    }
}

fn undistort(pixels: &[DVec2], lens: &Lens, mirrored: bool) -> opencv::Result<Vec<Option<DVec3>>> {
    let k = lens.intrinsics();
    let column = |x: f64| if mirrored { (k.width - 1) as f64 - x } else { x };
    let seen: Vector<Point2d> = pixels.iter().map(|at| Point2d::new(column(at.x), at.y)).collect();
    let matrix = Mat::from_slice_2d(&[[k.fx, 0.0, k.cx], [0.0, k.fy, k.cy], [0.0, 0.0, 1.0]])?;
    let terms = Vector::from_slice(lens.distortion());
    // The default of five steps leaves pixels of error in the corners of a wide lens.
    let steps = TermCriteria::new(TermCriteria_COUNT, 40, 0.0)?;
    let mut ideal = Vector::<Point2d>::new();
    undistort_points_iter(&seen, &mut ideal, &matrix, &terms, &no_array(), &no_array(), steps)?;
    let checked = |(ideal, pixel): (Point2d, &DVec2)| {
        let ray = DVec3::new(ideal.x, ideal.y, 1.0);
        (lens.pixel(ray)?.distance(*pixel) < 0.5).then_some(ray)
    };
    Ok(ideal.into_iter().zip(pixels).map(checked).collect())
}
