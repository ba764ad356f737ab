//! Histograms of oriented gradients.

use pedway_core::nearest_whole;

use super::rows::{WindowRow, array_at, block_sums};
use super::{BLOCKS, Patch};
use crate::arrays::zip_arrays;
use crate::surface::WINDOW;

/// The directions of the gradient channels, as steps in column and row.
pub(crate) const DIRECTIONS: [[i8; 2]; 8] =
    [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]];

/// A steeper rise over two cells is an outline, whose height says nothing more.
const MAX_RISE_MM: i16 = 250;

#[inline(always)]
pub(super) fn describe_gradients(patch: &Patch, channels: &mut [[i16; BLOCKS]]) {
    let rise = |from: &WindowRow, to: &WindowRow| {
        zip_arrays(from, to, |from, to| (to - from).clamp(-MAX_RISE_MM, MAX_RISE_MM))
    };
    let (mut dx, mut dy) = ([[0; WINDOW]; WINDOW], [[0; WINDOW]; WINDOW]);
    for row in 0..WINDOW {
        dx[row] = rise(array_at(&patch[row + 1], 0), array_at(&patch[row + 1], 2));
        dy[row] = rise(array_at(&patch[row], 1), array_at(&patch[row + 2], 1));
    }
    let (axes, diagonals) = channels.split_at_mut(4);
    for (channel, [x, y]) in axes.iter_mut().zip(&DIRECTIONS[..4]) {
        let (along, across, sign) =
            if *y == 0 { (&dx, &dy, i16::from(*x)) } else { (&dy, &dx, i16::from(*y)) };
        *channel = block_sums(|row| {
            zip_arrays(&along[row], &across[row], |along, across| axial_share(along * sign, across))
        });
    }
    for (channel, &[x, y]) in diagonals.iter_mut().zip(&DIRECTIONS[4..]) {
        let (x, y) = (i16::from(x), i16::from(y));
        *channel = block_sums(|row| {
            zip_arrays(&dx[row], &dy[row], |dx, dy| diagonal_share(dx * x, dy * y))
        });
    }
    // The root lets the gentle slopes of a head count beside the cliffs round it.
    for value in channels.as_flattened_mut() {
        *value = nearest_whole(f32::from(*value).sqrt() * 4.0) as i16;
    }
}

/// A gradient is the sum of its shares along the two [`DIRECTIONS`] beside it, one an axis and one
/// a diagonal. That is the usual soft binning, with no angle computed and no branch.
#[inline(always)]
fn axial_share(along: i16, across: i16) -> i16 {
    (along - across.abs()).max(0)
}

#[inline(always)]
fn diagonal_share(along_x: i16, along_y: i16) -> i16 {
    along_x.min(along_y).max(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_of_a_gradient_add_up_to_it() {
        for (dx, dy) in (-9..=9).flat_map(|dx| (-9..=9).map(move |dy| (dx, dy))) {
            let shares = DIRECTIONS.map(|step| match step.map(i16::from) {
                [x, 0] => axial_share(dx * x, dy),
                [0, y] => axial_share(dy * y, dx),
                [x, y] => diagonal_share(dx * x, dy * y),
            });
            let sum = |axis: usize| -> i16 {
                shares
                    .iter()
                    .zip(DIRECTIONS)
                    .map(|(share, step)| share * i16::from(step[axis]))
                    .sum()
            };
            assert_eq!((sum(0), sum(1)), (dx, dy));
            assert!(shares.iter().all(|&share| share >= 0));
            assert!(shares.iter().filter(|&&share| share > 0).count() <= 2);
        }
    }
}
