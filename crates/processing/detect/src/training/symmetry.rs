//! Data augmentation by the eight rotations and reflections of a window. Each only reorders a
//! descriptor, so one example serves as eight.

use crate::descriptor::{
    BLOCKS, BLOCKS_ACROSS, CONTEXT, DIRECTIONS, FEATURES, HEIGHTS, RELIEF, RELIEF_ACROSS,
};

pub(super) struct Symmetry {
    swaps_axes: bool,
    /// The signs of x and y, which are applied after the swap.
    signs: [i8; 2],
    /// Where each value of a descriptor goes.
    pub(super) destinations: [u16; FEATURES],
}

impl Symmetry {
    pub(super) fn all() -> [Self; 8] {
        std::array::from_fn(|bits| {
            let signs = [1, 2].map(|bit| if bits & bit == 0 { 1 } else { -1 });
            let mut symmetry =
                Self { swaps_axes: bits & 4 != 0, signs, destinations: [0; FEATURES] };
            symmetry.destinations =
                std::array::from_fn(|feature| symmetry.destination(feature) as u16);
            symmetry
        })
    }

    pub(super) fn apply<T: From<i8> + std::ops::Mul<Output = T>>(&self, [x, y]: [T; 2]) -> [T; 2] {
        let [x, y] = if self.swaps_axes { [y, x] } else { [x, y] };
        [x * self.signs[0].into(), y * self.signs[1].into()]
    }

    fn destination(&self, feature: usize) -> usize {
        if RELIEF.contains(&feature) {
            return RELIEF.start + self.place_in_grid(feature - RELIEF.start, RELIEF_ACROSS);
        }
        if (HEIGHTS.end..CONTEXT.start).contains(&feature) {
            return feature;
        }
        // The other parts are channels of blocks, and each starts at a multiple of their number.
        let (channel, block) = (feature / BLOCKS, feature % BLOCKS);
        let turned = DIRECTIONS.get(channel).map(|&direction| self.apply(direction));
        let channel =
            DIRECTIONS.iter().position(|&direction| Some(direction) == turned).unwrap_or(channel);
        channel * BLOCKS + self.place_in_grid(block, BLOCKS_ACROSS)
    }

    fn place_in_grid(&self, place: usize, side: usize) -> usize {
        let last = side as i8 - 1;
        let from_middle = [place % side, place / side].map(|index| 2 * index as i8 - last);
        let [column, row] = self.apply(from_middle).map(|offset| (offset + last) as usize / 2);
        row * side + column
    }
}

#[cfg(test)]
mod tests {
    use pedway_core::{Area, Camera, DepthImage, Intrinsics, Site};
    use pedway_stitch::Stitcher;

    use super::*;
    use crate::descriptor::{Descriptor, describe};
    use crate::surface::Surface;

    /// Of a lopsided figure under one camera, with each of its parts moved by `symmetry`.
    fn described(symmetry: &Symmetry) -> Descriptor {
        let parts = [([0.0, 0.0], 1.7), ([0.2, 0.06], 1.5), ([-0.05, 0.22], 1.3)];
        let mut site = Site::new(Area { x: [-0.49, 0.51], y: [-0.49, 0.51] });
        site.cameras = vec![Camera::new("cam0", Intrinsics::ASTRA, [0.0, 0.0, 4.0], [0.0; 3])];
        let lens = site.cameras[0].lens().unwrap();
        let depth_mm = |pixel: usize| {
            let ray = lens.ray((pixel % 640) as f64, (pixel / 640) as f64);
            let is_hit = |&&(centre_m, top_m): &&([f64; 2], f64)| {
                let ([x_m, y_m], depth_m) = (symmetry.apply(centre_m), 4.0 - top_m);
                (ray.x * depth_m - x_m).hypot(-ray.y * depth_m - y_m) < 0.1
            };
            parts.iter().find(is_hit).map_or(4000, |(_, top_m)| (4000.0 - 1000.0 * top_m) as u16)
        };
        let image = DepthImage::from_pixels(640, 480, (0..640 * 480).map(depth_mm).collect());
        let mut stitcher = Stitcher::new(&site).unwrap();
        let (background, mut map) = (stitcher.bare_floor(), stitcher.blank_map());
        stitcher.add(0, &image.unwrap(), &background, &mut map).unwrap();

        let (mut surface, mut descriptor) = (Surface::default(), [0; FEATURES]);
        surface.load(&map);
        let [column, row] = map.column_and_row(0.0, 0.0).map(|cell| cell.ceil() as usize);
        describe(&map, &surface, surface.window(column, row, 800).unwrap(), &mut descriptor);
        descriptor
    }

    #[test]
    fn each_reordering_stands_for_its_own_turn_of_the_figure() {
        let symmetries = Symmetry::all();
        let upright = described(&symmetries[0]);
        for (index, symmetry) in symmetries.iter().enumerate() {
            let turned = described(symmetry);
            let misfits = symmetries.each_ref().map(|other| {
                let pairs = upright.iter().zip(other.destinations);
                pairs
                    .map(|(value, to)| u32::from(value.abs_diff(turned[usize::from(to)])))
                    .sum::<u32>()
            });
            let others = (0..8).filter(|&other| other != index).map(|other| misfits[other]);
            assert!(2 * misfits[index] < others.min().unwrap(), "{index}: {misfits:?}");
        }
    }
}
