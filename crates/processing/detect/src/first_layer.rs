//! The network's first layer, which is nine tenths of its work, in 16-bit integers. That halves
//! the weights to read, doubles the products per instruction, and makes every path exact.

use crate::descriptor::{FEATURES, STEPS_PER_UNIT};
use crate::layer::Layer;

/// The largest weight as an integer, unless so many inputs of 255 would then outgrow 31 bits.
const MAX_WEIGHT: usize = 8191;

/// The weights from two neighbouring inputs to each output of a tile, padded with zeros.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
struct PairWeights<const TILE: usize>([[i16; 2]; TILE]);

/// The index and the values of a pair of inputs that are not both zero.
pub(crate) type ActivePair = (u32, [i16; 2]);
pub(crate) type ActivePairs = [ActivePair; FEATURES / 2];

/// It sums `TILE` outputs together, in registers.
#[derive(Debug, PartialEq)]
pub(crate) struct FirstLayer<const TILE: usize> {
    tiles: Vec<Vec<PairWeights<TILE>>>,
    biases: Vec<f32>,
    /// This factor turns an integer sum back into the layer's output.
    unit: f32,
}

impl<const TILE: usize> FirstLayer<TILE> {
    pub(crate) fn new(layer: &Layer) -> Self {
        let inputs = layer.weights.nrows();
        let max_weight = MAX_WEIGHT.min(i32::MAX as usize / 255 / inputs) as f32;
        let largest =
            layer.weights.fold(f32::MIN_POSITIVE, |largest, weight| largest.max(weight.abs()));
        let integer = |input: usize, output: usize| {
            layer
                .weights
                .get((input, output))
                .map_or(0, |weight| (weight / largest * max_weight).round() as i16)
        };
        let pair_weights = |pair: usize, first: usize| {
            PairWeights(std::array::from_fn(|lane| {
                [0, 1].map(|half| integer(2 * pair + half, first + lane))
            }))
        };
        let tile = |first| (0..inputs / 2).map(|pair| pair_weights(pair, first)).collect();
        Self {
            tiles: (0..layer.biases.len()).step_by(TILE).map(tile).collect(),
            biases: layer.biases.to_vec(),
            unit: largest / max_weight / STEPS_PER_UNIT,
        }
    }

    /// Writes the outputs, not yet rectified, to the start of `outputs`.
    #[inline(always)]
    pub(crate) fn apply(&self, descriptor: &[i16], active: &mut ActivePairs, outputs: &mut [f32]) {
        let mut count = 0;
        for (index, &pair) in descriptor.as_chunks::<2>().0.iter().enumerate() {
            active[count] = (index as u32, pair);
            count += usize::from(pair != [0; 2]);
        }
        for ((tile, biases), outputs) in
            self.tiles.iter().zip(self.biases.chunks(TILE)).zip(outputs.chunks_mut(TILE))
        {
            for ((output, bias), sum) in
                outputs.iter_mut().zip(biases).zip(sums(tile, &active[..count]))
            {
                *output = bias + sum as f32 * self.unit;
            }
        }
    }
}

#[inline(always)]
fn sums<const TILE: usize>(tile: &[PairWeights<TILE>], active: &[ActivePair]) -> [i32; TILE] {
    // The compiler does not find the instruction that multiplies and adds pairs by itself.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = pulp::x86::V3::try_new().filter(|_| !pedway_core::is_portable()) {
        return avx2_sums(avx2, tile, active);
    }
    portable_sums(tile, active)
}

fn portable_sums<const TILE: usize>(
    tile: &[PairWeights<TILE>],
    active: &[ActivePair],
) -> [i32; TILE] {
    let mut sums = [0; TILE];
    for &(pair, [first, second]) in active {
        for (sum, weights) in sums.iter_mut().zip(&tile[pair as usize].0) {
            *sum += i32::from(weights[0]) * i32::from(first)
                + i32::from(weights[1]) * i32::from(second);
        }
    }
    sums
}

#[cfg(target_arch = "x86_64")]
fn avx2_sums<const TILE: usize>(
    avx2: pulp::x86::V3,
    tile: &[PairWeights<TILE>],
    active: &[ActivePair],
) -> [i32; TILE] {
    use bytemuck::cast;
    avx2.vectorize(
        #[inline(always)]
        || {
            let mut sums = [0; TILE];
            for &(pair, values) in active {
                let values = cast(avx2.splat_i32x8(cast(values)));
                for (sum, &weights) in sums
                    .as_chunks_mut::<8>()
                    .0
                    .iter_mut()
                    .zip(tile[pair as usize].0.as_chunks::<8>().0)
                {
                    let products =
                        avx2.multiply_wrapping_add_adjacent_i16x16(cast(weights), values);
                    *sum = cast(avx2.wrapping_add_i32x8(cast(*sum), products));
                }
            }
            sums
        },
    )
}
