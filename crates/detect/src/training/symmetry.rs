//! The eight ways to turn and flip a window. Each only reorders a descriptor, so one example
//! serves as eight.

use crate::descriptor::{BLOCKS, BLOCKS_ACROSS, CHANNELS, DIRECTIONS, FEATURES};

pub(super) struct Symmetry {
    swaps_axes: bool,
    /// Applied after the swap.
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
        let (channel, block) = (feature / BLOCKS, feature % BLOCKS);
        if channel >= CHANNELS {
            return feature;
        }
        let turned = DIRECTIONS.get(channel).map(|&direction| self.apply(direction));
        let channel =
            DIRECTIONS.iter().position(|&direction| Some(direction) == turned).unwrap_or(channel);
        let last = BLOCKS_ACROSS as i8 - 1;
        let from_middle =
            [block % BLOCKS_ACROSS, block / BLOCKS_ACROSS].map(|index| 2 * index as i8 - last);
        let [column, row] = self.apply(from_middle).map(|offset| (offset + last) as usize / 2);
        channel * BLOCKS + row * BLOCKS_ACROSS + column
    }
}
