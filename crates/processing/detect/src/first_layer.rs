//! The network's first layer, which is nine tenths of its work, in 16-bit integers. That halves
//! the weights to read, doubles the products per instruction, and makes every path exact.

use crate::descriptor::{FEATURES, STEPS_PER_UNIT};
use crate::layer::Layer;
use crate::sparse::{Indices, positive};

/// The largest weight as an integer, unless so many inputs of 255 would then outgrow 31 bits.
const MAX_WEIGHT: usize = 8191;

/// The weights from two neighbouring inputs to each output of a tile, padded with zeros.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
struct PairWeights<const TILE: usize>([[i16; 2]; TILE]);

/// Each pair of neighbouring inputs as one word, and the indices of those that are not zero.
#[derive(Clone, Copy)]
struct Pairs<'a> {
    words: &'a [i32],
    active: &'a [u32],
}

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
    pub(crate) fn apply(&self, descriptor: &[i16], active: &mut Indices, outputs: &mut [f32]) {
        let mut words = [0; FEATURES / 2];
        let words = &mut words[..descriptor.len() / 2];
        bytemuck::cast_slice_mut(words).copy_from_slice(descriptor);
        let pairs = Pairs { words, active: positive(words, active) };
        for ((tile, biases), outputs) in
            self.tiles.iter().zip(self.biases.chunks(TILE)).zip(outputs.chunks_mut(TILE))
        {
            for ((output, bias), sum) in outputs.iter_mut().zip(biases).zip(sums(tile, pairs)) {
                *output = bias + sum as f32 * self.unit;
            }
        }
    }
}

#[inline(always)]
fn sums<const TILE: usize>(tile: &[PairWeights<TILE>], pairs: Pairs) -> [i32; TILE] {
    // The compiler does not find the instruction that multiplies and adds pairs by itself.
    #[cfg(target_arch = "x86_64")]
    if !pedway_core::is_portable() {
        use bytemuck::cast;
        if let Some(simd) = pulp::x86::V4::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || {
                    sums_by::<TILE, 16>(
                        tile,
                        pairs,
                        #[inline(always)]
                        |sums, weights, pair| {
                            let pair = cast(simd.splat_i32x16(pair));
                            let products =
                                simd.multiply_wrapping_add_adjacent_i16x32(cast(weights), pair);
                            cast(simd.wrapping_add_i32x16(cast(sums), products))
                        },
                    )
                },
            );
        }
        if let Some(simd) = pulp::x86::V3::try_new() {
            return simd.vectorize(
                #[inline(always)]
                || {
                    sums_by::<TILE, 8>(
                        tile,
                        pairs,
                        #[inline(always)]
                        |sums, weights, pair| {
                            let pair = cast(simd.splat_i32x8(pair));
                            let products =
                                simd.multiply_wrapping_add_adjacent_i16x16(cast(weights), pair);
                            cast(simd.wrapping_add_i32x8(cast(sums), products))
                        },
                    )
                },
            );
        }
    }
    portable_sums(tile, pairs)
}

fn portable_sums<const TILE: usize>(tile: &[PairWeights<TILE>], pairs: Pairs) -> [i32; TILE] {
    sums_by(tile, pairs, |[sum], [weights], pair| {
        let [first, second] = bytemuck::cast::<_, [i16; 2]>(pair).map(i32::from);
        [sum + i32::from(weights[0]) * first + i32::from(weights[1]) * second]
    })
}

/// Sums a tile with an instruction that adds the products of one pair to `LANES` sums.
#[inline(always)]
fn sums_by<const TILE: usize, const LANES: usize>(
    tile: &[PairWeights<TILE>],
    Pairs { words, active }: Pairs,
    add_products: impl Fn([i32; LANES], [[i16; 2]; LANES], i32) -> [i32; LANES],
) -> [i32; TILE] {
    let (mut sums, tile) = ([0; TILE], &tile[..words.len()]);
    for index in active.iter().map(|&index| index as usize) {
        for (sums, &weights) in sums.as_chunks_mut().0.iter_mut().zip(tile[index].0.as_chunks().0) {
            *sums = add_products(*sums, weights, words[index]);
        }
    }
    sums
}
