//! Level discs that float over a floor, and what a camera makes of them.

use pedway_core::{Area, Camera, DepthImage, Intrinsics, Site};
use pedway_stitch::{Background, HeightMap, Stitcher};

pub(crate) const LENS: Intrinsics = Intrinsics {
    width: 320,
    height: 240,
    fx: 285.0,
    fy: 285.0,
    cx: 159.5,
    cy: 119.5,
    distortion: [0.0; 5],
};

#[derive(Clone, Copy)]
pub(crate) struct Disc {
    pub(crate) centre_m: [f64; 3],
    pub(crate) radius_m: f64,
    pub(crate) is_dark: bool,
}

pub(crate) fn disc(centre_m: [f64; 3], radius_m: f64) -> Disc {
    Disc { centre_m, radius_m, is_dark: false }
}

pub(crate) fn overhead() -> Camera {
    Camera::new("above", LENS, [0.0, 0.0, 4.0], [0.0; 3])
}

pub(crate) fn site_of(cameras: &[Camera]) -> Site {
    let mut site = Site::new(Area { x: [-1.5, 1.5], y: [-1.5, 1.5] });
    site.cameras = cameras.to_vec();
    site
}

pub(crate) fn photograph(camera: &Camera, discs: &[Disc]) -> DepthImage {
    let (lens, pose) = (camera.lens().unwrap(), camera.pose());
    let discs = [discs, &[disc([0.0; 3], 20.0)]].concat();
    let pixel = |at: usize| {
        let ray =
            pose.world_from_camera * lens.ray((at % LENS.width) as f64, (at / LENS.width) as f64);
        let hit = |disc: &Disc| {
            let depth_m = (disc.centre_m[2] - pose.position_m.z) / ray.z;
            let off_m = (pose.position_m + ray * depth_m).distance(disc.centre_m.into());
            (off_m < disc.radius_m).then_some((depth_m, disc.is_dark))
        };
        match discs.iter().filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((depth_m, false)) => (depth_m * 1000.0 / camera.depth_unit_mm).round() as u16,
            _ => 0,
        }
    };
    DepthImage::from_pixels(
        LENS.width,
        LENS.height,
        (0..LENS.width * LENS.height).map(pixel).collect(),
    )
    .unwrap()
}

pub(crate) fn map_of(
    stitcher: &mut Stitcher,
    images: &[DepthImage],
    background: &Background,
) -> HeightMap {
    let mut map = stitcher.blank_map();
    for (camera, image) in images.iter().enumerate() {
        stitcher.add(camera, image, background, &mut map).unwrap();
    }
    map
}

pub(crate) fn stitch(cameras: &[Camera], discs: &[Disc]) -> HeightMap {
    let mut stitcher = Stitcher::new(&site_of(cameras)).unwrap();
    let images: Vec<_> = cameras.iter().map(|camera| photograph(camera, discs)).collect();
    let background = stitcher.bare_floor();
    map_of(&mut stitcher, &images, &background)
}

/// x, y and height of every cell that is not empty.
pub(crate) fn points(map: &HeightMap) -> Vec<[f64; 3]> {
    let point = |((row, column), cell): ((usize, usize), &pedway_stitch::Cell)| {
        let [x_m, y_m] = map.world_m(column as f64, row as f64);
        Some([x_m, y_m, cell.height_m()?])
    };
    map.cells().indexed_iter().filter_map(point).collect()
}
