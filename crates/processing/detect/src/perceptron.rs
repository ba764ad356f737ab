//! A multilayer perceptron, laid out for fast evaluation.

use crate::descriptor::VERSION_1_FEATURES;
use crate::first_layer::{ActivePairs, FirstLayer};
use crate::layer::Layer;

/// The log-odds of a head, then its x, y and height less the window's, in [`OFFSET_UNIT_M`].
pub(crate) const OUTPUTS: usize = 4;
pub(crate) const OFFSET_UNIT_M: f64 = 0.1;

/// No layer has more outputs than this.
pub(crate) const MAX_WIDTH: usize = VERSION_1_FEATURES;

/// Outputs that are summed together, in registers.
const TILE: usize = 32;

/// Its first layer sums `FIRST_TILE` outputs together.
#[derive(Debug, PartialEq)]
pub(crate) struct Perceptron<const FIRST_TILE: usize> {
    layers: Vec<Layer>,
    first: FirstLayer<FIRST_TILE>,
    /// The layers after the first.
    tiled: Vec<Vec<Tile>>,
}

/// [`TILE`] outputs of a layer, padded with zeros.
#[derive(Debug, PartialEq)]
struct Tile {
    weights: Vec<Lanes>,
    biases: Lanes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
struct Lanes([f32; TILE]);

/// The scratch buffers of one forward pass.
#[derive(Clone)]
pub(crate) struct Activations {
    values: [f32; MAX_WIDTH],
    /// Index and value of each input to a layer that is not zero.
    active: [(u32, f32); MAX_WIDTH],
    active_pairs: ActivePairs,
}

impl Default for Activations {
    fn default() -> Self {
        Self {
            values: [0.0; MAX_WIDTH],
            active: [(0, 0.0); MAX_WIDTH],
            active_pairs: [(0, [0; 2]); _],
        }
    }
}

impl<const FIRST_TILE: usize> Perceptron<FIRST_TILE> {
    /// Lays out `layers`, of which there must be at least one, for fast evaluation.
    pub(crate) fn new(layers: Vec<Layer>) -> Self {
        let tiles = |layer: &Layer| {
            let lanes = |row: ndarray::ArrayView1<f32>, first: usize| {
                Lanes(std::array::from_fn(|lane| row.get(first + lane).copied().unwrap_or(0.0)))
            };
            let tile = |first| Tile {
                weights: layer.weights.outer_iter().map(|row| lanes(row, first)).collect(),
                biases: lanes(layer.biases.view(), first),
            };
            (0..layer.biases.len()).step_by(TILE).map(tile).collect()
        };
        let first = FirstLayer::new(&layers[0]);
        Self { first, tiled: layers[1..].iter().map(tiles).collect(), layers }
    }

    pub(crate) fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub(crate) fn inputs(&self) -> usize {
        self.layers[0].weights.nrows()
    }

    /// Much of a descriptor and of each hidden layer is zero, and is skipped. Every output is
    /// summed in input order with no fused multiply-add, so all instruction sets agree to the bit.
    #[inline(always)]
    pub(crate) fn evaluate(&self, inputs: &[i16], activations: &mut Activations) -> [f32; OUTPUTS] {
        let Activations { values, active, active_pairs } = activations;
        self.first.apply(&inputs[..self.inputs()], active_pairs, values);
        for (tiles, before) in self.tiled.iter().zip(&self.layers) {
            let count = gather_positive(&values[..before.biases.len()], active);
            for (tile, outputs) in tiles.iter().zip(values.as_chunks_mut::<TILE>().0) {
                let mut sums = tile.biases.0;
                for &(input, value) in &active[..count] {
                    for (sum, weight) in sums.iter_mut().zip(&tile.weights[input as usize].0) {
                        *sum += weight * value;
                    }
                }
                *outputs = sums;
            }
        }
        [values[0], values[1], values[2], values[3]]
    }
}

/// Lists the positive values, which is also the rectifier.
#[inline(always)]
fn gather_positive(values: &[f32], active: &mut [(u32, f32); MAX_WIDTH]) -> usize {
    let mut count = 0;
    for (index, &value) in values.iter().enumerate() {
        active[count] = (index as u32, value);
        count += usize::from(value > 0.0);
    }
    count
}

/// Turns log-odds into a probability.
pub(crate) fn logistic(log_odds: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-log_odds))
}
