//! A multilayer perceptron, laid out for fast evaluation.

use crate::descriptor::VERSION_1_FEATURES;
use crate::first_layer::FirstLayer;
use crate::layer::Layer;
use crate::sparse::{Indices, positive};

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
    /// The outputs of one layer and of the next.
    values: [[f32; MAX_WIDTH]; 2],
    active: Indices,
}

impl Default for Activations {
    fn default() -> Self {
        Self { values: [[0.0; MAX_WIDTH]; 2], active: [0; _] }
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
        let Activations { values: [values, next], active } = activations;
        let (mut values, mut next) = (values, next);
        self.first.apply(&inputs[..self.inputs()], active, values);
        for (tiles, before) in self.tiled.iter().zip(&self.layers) {
            // Leaving out what is not positive is also the rectifier.
            let active = positive(bytemuck::cast_slice(&values[..before.biases.len()]), active);
            for (tile, outputs) in tiles.iter().zip(next.as_chunks_mut::<TILE>().0) {
                let mut sums = tile.biases.0;
                for input in active.iter().map(|&input| input as usize) {
                    let value = values[input];
                    for (sum, weight) in sums.iter_mut().zip(&tile.weights[input].0) {
                        *sum += weight * value;
                    }
                }
                *outputs = sums;
            }
            (values, next) = (next, values);
        }
        [values[0], values[1], values[2], values[3]]
    }
}

/// Turns log-odds into a probability.
pub(crate) fn logistic(log_odds: f32) -> f32 {
    1.0 / (1.0 + libm::expf(-log_odds))
}
