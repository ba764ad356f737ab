//! A first site: cameras in a grid, and the area that they see.

use pedway_capture::{CaptureError, Decoder, Recording};
use pedway_core::site::Flow;
use pedway_core::{Area, Camera, DepthImage, Intrinsics, MissingIntrinsics, Site};
use pedway_watch::view::{View, bounds_of};

use crate::headroom::HEAD_HEIGHT_M;
use crate::starter::{fork, furnish, main_axis, rounded};

/// By default neighbours share this much at head height: a head, and room for hanging them roughly.
const OVERLAP_M: f64 = 0.45;
/// The area stops this far short of the edge of the views, where a head is cut.
const EDGE_M: f64 = 0.15;
/// A camera that has given no frame after this many sets is taken to have none.
const SETS_TO_WAIT: usize = 300;

/// Rows of cameras that look straight down. Each row runs across the flow, or along y without one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Grid {
    /// The number of cameras in a row.
    pub across: usize,
    /// The height of the lenses above the floor.
    pub height_m: f64,
    /// The spacing across the flow and along it. If `None`, it is as wide as leaves a good overlap.
    pub spacing_m: Option<[f64; 2]>,
}

impl Grid {
    /// Makes a grid with the default spacing.
    pub fn new(across: usize, height_m: f64) -> Self {
        Self { across, height_m, spacing_m: None }
    }

    /// Drafts a site with `cameras` hung row by row, the area that they see, a flow along +x and a
    /// route on either half. Fails if a camera has no intrinsics.
    pub fn site(&self, cameras: Vec<Camera>) -> Result<Site, MissingIntrinsics> {
        let (mut site, flow) = (self.hang(cameras, 0)?, Flow { direction: [1.0, 0.0] });
        (site.flow, site.routes) = (Some(flow), fork(site.area, flow));
        Ok(site)
    }

    /// Drafts a site to count at, with a line across the middle, a zone in the centre and mild
    /// refinement. With a flow its routes are A and B, to the right and the left; without, they are
    /// the two ends of the area's length. Fails if a camera has no intrinsics.
    pub fn draft(
        &self,
        cameras: Vec<Camera>,
        flow: Option<Flow>,
    ) -> Result<Site, MissingIntrinsics> {
        let mut site = self.hang(cameras, flow.map_or(0, |flow| main_axis(flow.direction)))?;
        furnish(&mut site, flow);
        Ok(site)
    }

    /// The cameras, in rows that follow each other along the axis `along`, and the area they see.
    fn hang(&self, mut cameras: Vec<Camera>, along: usize) -> Result<Site, MissingIntrinsics> {
        let (mut reach_m, across) = ([f64::INFINITY; 2], 1 - along);
        for camera in &mut cameras {
            // The long side of the image lies across the flow.
            camera.position = [0.0, 0.0, self.height_m];
            camera.rotation_deg = [0.0, 0.0, [90.0, 0.0][along]];
            let own_m = reach_of(&View::of(camera)?);
            reach_m = [0, 1].map(|axis| reach_m[axis].min(own_m[axis]));
        }
        let widest = |axis: usize| (widest_spacing_m(reach_m[axis]) * 20.0).floor().max(1.0) / 20.0;
        let [across_m, along_m] = self.spacing_m.unwrap_or([across, along].map(widest));
        let in_row = self.across.max(1);
        for (index, camera) in cameras.iter_mut().enumerate() {
            camera.position[along] = rounded((index / in_row) as f64 * along_m);
            camera.position[across] = rounded((index % in_row) as f64 * across_m);
        }

        let hung = bounds_of(cameras.iter().map(|camera| [camera.position[0], camera.position[1]]));
        let widen = |[low, high]: [f64; 2], by_m: f64| [rounded(low - by_m), rounded(high + by_m)];
        let [by_x_m, by_y_m] = reach_m.map(usable_reach_m);
        let mut site = Site::new(Area { x: widen(hung.x, by_x_m), y: widen(hung.y, by_y_m) });
        site.cameras = cameras;
        Ok(site)
    }
}

/// The greatest spacing that leaves a good overlap between views of this reach.
pub(crate) fn widest_spacing_m(reach_m: f64) -> f64 {
    (2.0 * reach_m - OVERLAP_M).max(reach_m)
}

/// How far past the last camera the area may go.
pub(crate) fn usable_reach_m(reach_m: f64) -> f64 {
    (reach_m - EDGE_M).max(reach_m / 2.0)
}

/// How far a camera over the origin sees along x and y at head height.
pub(crate) fn reach_of(view: &View) -> [f64; 2] {
    let outline_m = view.outline(HEAD_HEIGHT_M);
    [0, 1].map(|axis| reach_m(&outline_m, axis))
}

/// How far a view reaches along an axis on its shorter side. Distortion bends a side, so its middle
/// is what counts.
fn reach_m(outline_m: &[[f64; 2]], axis: usize) -> f64 {
    let far_m = outline_m.iter().map(|at_m| at_m[axis].abs()).fold(0.0, f64::max);
    let middles = outline_m.iter().filter(|at_m| at_m[1 - axis].abs() < 0.3 * at_m[axis].abs());
    middles.map(|at_m| at_m[axis].abs()).fold(far_m, f64::min)
}

/// Returns a lens with no distortion for an image of this size. Its focal length is `focal_px`, or
/// else gives `fov_deg` along the width, or else gives an Astra's field of view.
pub fn pinhole_lens(
    [width, height]: [usize; 2],
    focal_px: Option<f64>,
    fov_deg: Option<f64>,
) -> Intrinsics {
    let ([width_px, height_px], astra) = ([width as f64, height as f64], Intrinsics::ASTRA);
    let of_fov = fov_deg.map(|fov_deg| width_px / 2.0 / (fov_deg / 2.0).to_radians().tan());
    let fx = rounded(focal_px.or(of_fov).unwrap_or(astra.fx * width_px / astra.width as f64));
    let (cx, cy) = ((width_px - 1.0) / 2.0, (height_px - 1.0) / 2.0);
    Intrinsics { width, height, fx, fy: fx, cx, cy, ..astra }
}

/// Gives each camera without intrinsics the `lens` for its image size, and returns their ids. Fails
/// with the id of a camera whose size is not known.
pub fn assume_missing_lenses(
    cameras: &mut [Camera],
    sizes: &[Option<[usize; 2]>],
    lens: impl Fn([usize; 2]) -> Intrinsics,
) -> Result<Vec<String>, String> {
    let lacking = cameras.iter_mut().zip(sizes).filter(|(camera, _)| camera.intrinsics.is_none());
    let assume = |(camera, size): (&mut Camera, &Option<_>)| {
        camera.intrinsics = Some(lens(size.ok_or_else(|| camera.id.clone())?));
        Ok(camera.id.clone())
    };
    lacking.map(assume).collect()
}

/// Returns the width and height of each camera's images, by its intrinsics or else its first whole
/// frame. Fails if the recording cannot be read.
pub fn image_sizes(recording: &mut Recording) -> Result<Vec<Option<[usize; 2]>>, CaptureError> {
    let stated = |camera: &Camera| camera.intrinsics.map(|k| [k.width, k.height]);
    let mut sizes: Vec<_> = recording.site().cameras.iter().map(stated).collect();
    let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
    for _ in 0..SETS_TO_WAIT {
        if !sizes.contains(&None) {
            break;
        }
        let Some(set) = recording.next_set()? else { break };
        for (size, frame) in sizes.iter_mut().zip(&set.frames).filter(|(size, _)| size.is_none()) {
            let is_whole =
                frame.as_ref().is_some_and(|frame| decoder.decode(frame, &mut image).is_ok());
            *size = is_whole.then(|| [image.width(), image.height()]);
        }
    }
    Ok(sizes)
}
