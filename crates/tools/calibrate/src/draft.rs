//! A first site: cameras in a grid, and the area that they see.

use pedway_capture::{CaptureError, Decoder, Recording};
use pedway_core::site::{Flow, Route};
use pedway_core::{Area, Camera, DepthImage, Intrinsics, MissingIntrinsics, Site};
use pedway_watch::view::{View, bounds_of};

use crate::coverage::HEAD_HEIGHT_M;

/// By default neighbours share this much at head height: a head, and room for hanging them roughly.
const OVERLAP_M: f64 = 0.45;
/// The area stops this far short of the edge of the views, where a head is cut.
const EDGE_M: f64 = 0.15;
/// Route zones reach this far past the area.
const ZONE_MARGIN_M: f64 = 1.0;
/// A camera that has given no frame after this many sets is taken to have none.
const SETS_TO_WAIT: usize = 300;

/// Rows of cameras that look straight down. People walk along x, and each row runs across, along y.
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

    /// Drafts a site with `cameras` hung row by row, the area that they see, and a route on either
    /// half. Fails if a camera has no intrinsics.
    pub fn site(&self, mut cameras: Vec<Camera>) -> Result<Site, MissingIntrinsics> {
        let [mut reach_x_m, mut reach_y_m] = [f64::INFINITY; 2];
        for camera in &mut cameras {
            // The long side of the image lies across the flow.
            (camera.position, camera.rotation_deg) = ([0.0, 0.0, self.height_m], [0.0, 0.0, 90.0]);
            let outline_m = View::of(camera)?.outline(HEAD_HEIGHT_M);
            reach_x_m = reach_x_m.min(reach_m(&outline_m, 0));
            reach_y_m = reach_y_m.min(reach_m(&outline_m, 1));
        }
        let widest = |reach_m: f64| {
            ((2.0 * reach_m - OVERLAP_M).max(reach_m) * 20.0).floor().max(1.0) / 20.0
        };
        let [across_m, along_m] = self.spacing_m.unwrap_or([widest(reach_y_m), widest(reach_x_m)]);
        let across = self.across.max(1);
        for (index, camera) in cameras.iter_mut().enumerate() {
            camera.position[0] = rounded((index / across) as f64 * along_m);
            camera.position[1] = rounded((index % across) as f64 * across_m);
        }

        let hung = bounds_of(cameras.iter().map(|camera| [camera.position[0], camera.position[1]]));
        let widen = |[low, high]: [f64; 2], reach_m: f64| {
            let by_m = (reach_m - EDGE_M).max(reach_m / 2.0);
            [rounded(low - by_m), rounded(high + by_m)]
        };
        let mut site = Site::new(Area { x: widen(hung.x, reach_x_m), y: widen(hung.y, reach_y_m) });
        site.cameras = cameras;
        site.flow = Some(Flow { direction: [1.0, 0.0] });
        site.routes = halves(site.area);
        Ok(site)
    }
}

/// How far a view reaches along an axis on its shorter side. Distortion bends a side, so its middle
/// is what counts.
fn reach_m(outline_m: &[[f64; 2]], axis: usize) -> f64 {
    let far_m = outline_m.iter().map(|at_m| at_m[axis].abs()).fold(0.0, f64::max);
    let middles = outline_m.iter().filter(|at_m| at_m[1 - axis].abs() < 0.3 * at_m[axis].abs());
    middles.map(|at_m| at_m[axis].abs()).fold(far_m, f64::min)
}

fn halves(area: Area) -> Vec<Route> {
    let Area { x: [left, right], y: [low, high] } = area.grown(ZONE_MARGIN_M);
    let middle = f64::midpoint(low, high);
    let route = |(name, from, to): (&str, f64, f64)| {
        let zone = [[left, from], [right, from], [right, to], [left, to]];
        Route { name: name.to_owned(), zone: zone.map(|corner| corner.map(rounded)).into() }
    };
    [("A", low, middle), ("B", middle, high)].map(route).into()
}

fn rounded(length_m: f64) -> f64 {
    (length_m * 100.0).round() / 100.0 + 0.0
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
