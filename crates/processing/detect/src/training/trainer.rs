//! Minibatch gradient descent with AdamW.

use ndarray::{Array, Array1, Array2, ArrayView1, ArrayViewMut1, Axis, Dimension, Zip};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::examples::{Example, Examples, Target};
use super::symmetry::Symmetry;
use crate::Network;
use crate::descriptor::{FEATURES, GRADIENT_FEATURES, STEPS_PER_UNIT};
use crate::layer::Layer;
use crate::network::{OUTPUTS, logistic};

const WIDTHS: [usize; 5] = [FEATURES, 96, 64, 32, OUTPUTS];
const BATCH: usize = 256;
const WEIGHT_DECAY: f32 = 0.03;
/// How much an error of x, y and height counts beside the log-loss.
const OFFSET_WEIGHTS: [f32; 3] = [0.6, 0.6, 0.2];
/// The Huber loss of an offset is linear beyond this, 1 cm, so that a hidden head does not rule it.
const HUBER_DELTA: f32 = 0.1;

/// Which part of the descriptor a new network may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Features {
    /// The network sees gradients and heights.
    #[default]
    HaHog,
    /// The network sees gradients alone, to measure what the heights add.
    PlainHog,
}

/// A network being fitted. The same seed and examples give the same weights on any processor with
/// the same vector instructions.
pub struct Trainer {
    layers: Vec<Layer>,
    /// Running means of each layer's gradient and of its square.
    moments: Vec<[Layer; 2]>,
    steps: i32,
    /// Inputs from here on are held at zero.
    inputs_used: usize,
    rng: ChaCha8Rng,
}

impl Trainer {
    /// Starts from random weights.
    pub fn new(features: Features, seed: u64) -> Self {
        let inputs_used = if features == Features::PlainHog { GRADIENT_FEATURES } else { FEATURES };
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let layer = |widths: &[usize]| {
            let deviation = (2.0 / widths[0] as f32).sqrt();
            let draw = |(input, _)| match input < inputs_used {
                true => deviation * rng.sample::<f32, _>(StandardNormal),
                false => 0.0,
            };
            Layer {
                weights: Array2::from_shape_fn((widths[0], widths[1]), draw),
                biases: Array1::zeros(widths[1]),
            }
        };
        let network = Network::new(WIDTHS.windows(2).map(layer).collect());
        Self { inputs_used, rng, ..Self::resume(&network, seed) }
    }

    /// Starts from trained weights.
    pub fn resume(network: &Network, seed: u64) -> Self {
        let zeros =
            |layer: &Layer| Layer { weights: &layer.weights * 0.0, biases: &layer.biases * 0.0 };
        Self {
            layers: network.layers().to_vec(),
            moments: network.layers().iter().map(|layer| [zeros(layer), zeros(layer)]).collect(),
            steps: 0,
            inputs_used: FEATURES,
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Returns the network as it has been fitted so far.
    pub fn network(&self) -> Network {
        Network::new(self.layers.clone())
    }

    /// One pass over `examples`, with the learning rate moving evenly from `rates[0]` to
    /// `rates[1]`. Returns the mean loss.
    pub fn epoch(&mut self, examples: &Examples, rates: [f32; 2]) -> f64 {
        let symmetries = Symmetry::all();
        let mut order: Vec<&Example> = examples.0.iter().collect();
        order.shuffle(&mut self.rng);
        let mut loss = 0.0;
        for (index, batch) in order.chunks(BATCH).enumerate() {
            let mut inputs = Array2::zeros((batch.len(), FEATURES));
            let augment = |(example, input): (&&Example, ArrayViewMut1<f32>)| {
                let symmetry = &symmetries[self.rng.random_range(0..8_u32) as usize];
                augment(example, symmetry, self.inputs_used, input)
            };
            let targets: Vec<Target> =
                batch.iter().zip(inputs.outer_iter_mut()).map(augment).collect();
            let progress = (index * BATCH) as f32 / order.len() as f32;
            loss += self.step(inputs, &targets, rates[0] + (rates[1] - rates[0]) * progress);
        }
        loss / order.len().max(1) as f64
    }

    fn step(&mut self, inputs: Array2<f32>, targets: &[Target], rate: f32) -> f64 {
        let mut activations = vec![inputs];
        for (depth, layer) in self.layers.iter().enumerate() {
            let mut outputs = activations[depth].dot(&layer.weights) + &layer.biases;
            if depth + 1 < self.layers.len() {
                outputs.mapv_inplace(|value| value.max(0.0));
            }
            activations.push(outputs);
        }

        let mut gradients = Array2::zeros((targets.len(), OUTPUTS));
        let rows = activations[self.layers.len()].outer_iter().zip(gradients.outer_iter_mut());
        let loss = rows
            .zip(targets)
            .map(|((outputs, gradients), target)| f64::from(loss_of(outputs, target, gradients)))
            .sum();
        gradients /= BATCH as f32;

        self.steps += 1;
        let layers = self.layers.iter_mut().zip(&mut self.moments).zip(&activations).enumerate();
        for (depth, ((layer, [mean, square]), inputs)) in layers.rev() {
            let (weight_gradients, bias_gradients) =
                (inputs.t().dot(&gradients), gradients.sum_axis(Axis(0)));
            if depth > 0 {
                gradients = gradients.dot(&layer.weights.t());
                Zip::from(&mut gradients)
                    .and(inputs)
                    .for_each(|gradient, &input| *gradient *= f32::from(input > 0.0));
            }
            let adam = AdamW { rate, steps: self.steps };
            adam.update(
                &mut layer.weights,
                &weight_gradients,
                [&mut mean.weights, &mut square.weights],
            );
            adam.update(&mut layer.biases, &bias_gradients, [&mut mean.biases, &mut square.biases]);
        }
        loss
    }
}

/// Writes an example, turned or flipped, into `input`, and returns its target turned likewise.
fn augment(
    example: &Example,
    symmetry: &Symmetry,
    inputs_used: usize,
    mut input: ArrayViewMut1<f32>,
) -> Target {
    let input = input.as_slice_mut().expect("a row is contiguous");
    for (&value, &destination) in example.features[..inputs_used].iter().zip(&symmetry.destinations)
    {
        input[usize::from(destination)] = f32::from(value) * (1.0 / STEPS_PER_UNIT);
    }
    let offset = example.target.offset.map(|[x, y, height]| {
        let [x, y] = symmetry.apply([x, y]);
        [x, y, height]
    });
    Target { offset, ..example.target }
}

/// Returns one example's cross-entropy plus its Huber loss, and writes their `gradients`.
fn loss_of(outputs: ArrayView1<f32>, target: &Target, mut gradients: ArrayViewMut1<f32>) -> f32 {
    let mut loss = 0.0;
    if let Some(is_head) = target.is_head {
        // The log-odds are bounded, as subnormal gradients slow every product that they enter.
        gradients[0] = logistic(outputs[0].clamp(-20.0, 20.0)) - f32::from(is_head);
        loss -= (1.0 - gradients[0].abs()).max(1e-9).ln();
    }
    for (axis, wanted) in target.offset.iter().flatten().enumerate().filter(|(_, it)| !it.is_nan())
    {
        let error = outputs[axis + 1] - wanted;
        let huber_gradient = (error / HUBER_DELTA).clamp(-1.0, 1.0);
        gradients[axis + 1] = OFFSET_WEIGHTS[axis] * huber_gradient;
        loss +=
            OFFSET_WEIGHTS[axis] * huber_gradient * (error - huber_gradient * HUBER_DELTA / 2.0);
    }
    loss
}

struct AdamW {
    rate: f32,
    steps: i32,
}

impl AdamW {
    fn update<D: Dimension>(
        &self,
        values: &mut Array<f32, D>,
        gradients: &Array<f32, D>,
        [means, squares]: [&mut Array<f32, D>; 2],
    ) {
        const BETAS: [f32; 2] = [0.9, 0.995];
        /// Keeps the moments of an idle weight out of the subnormal range.
        const FLOOR: f32 = 1e-18;
        let [mean_gain, square_gain] =
            BETAS.map(|beta| 1.0 / (1.0 - libm::powf(beta, self.steps as f32)));
        Zip::from(values).and(gradients).and(means).and(squares).for_each(
            |value, &gradient, mean, square| {
                *mean = BETAS[0] * *mean + (1.0 - BETAS[0]) * gradient;
                *mean = if mean.abs() < FLOOR { 0.0 } else { *mean };
                *square = (BETAS[1] * *square + (1.0 - BETAS[1]) * gradient * gradient).max(FLOOR);
                let step = *mean * mean_gain / ((*square * square_gain).sqrt() + 1e-8);
                *value -= self.rate * (step + WEIGHT_DECAY * *value);
            },
        );
    }
}
