//! Minibatch gradient descent on one perceptron.

use std::ops::Range;

use ndarray::{Array1, Array2, ArrayViewMut1, Axis, Zip};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::adam::AdamW;
use super::examples::{Example, Target};
use super::loss::loss_of;
use super::symmetry::Symmetry;
use crate::descriptor::STEPS_PER_UNIT;
use crate::layer::Layer;
use crate::perceptron::OUTPUTS;

const BATCH: usize = 256;

/// The inputs' means are taken over this many examples.
const EXAMPLES_FOR_MEANS: usize = 4096;

/// A perceptron being fitted.
pub(super) struct Fit {
    /// The first layer takes each input less its mean, which makes descent converge much sooner.
    layers: Vec<Layer>,
    input_means: Array1<f32>,
    /// Running means of each layer's gradient and of its square.
    moments: Vec<[Layer; 2]>,
    steps: i32,
    /// The part of the descriptor that it reads, from its first input on. Further inputs stay zero.
    features: Range<usize>,
}

impl Fit {
    /// Starts from random weights. `widths` are those of the inputs, and then of each layer.
    pub(super) fn random(widths: &[usize], features: Range<usize>, rng: &mut ChaCha8Rng) -> Self {
        let layer = |widths: &[usize]| {
            let deviation = (2.0 / widths[0] as f32).sqrt();
            let draw = |(input, _)| match input < features.len() {
                true => deviation * rng.sample::<f32, _>(StandardNormal),
                false => 0.0,
            };
            Layer {
                weights: Array2::from_shape_fn((widths[0], widths[1]), draw),
                biases: Array1::zeros(widths[1]),
            }
        };
        Self::resume(&Vec::from_iter(widths.windows(2).map(layer)), features)
    }

    pub(super) fn resume(layers: &[Layer], features: Range<usize>) -> Self {
        let zeros =
            |layer: &Layer| Layer { weights: &layer.weights * 0.0, biases: &layer.biases * 0.0 };
        Self {
            layers: layers.to_vec(),
            input_means: Array1::zeros(layers[0].weights.nrows()),
            moments: layers.iter().map(|layer| [zeros(layer), zeros(layer)]).collect(),
            steps: 0,
            features,
        }
    }

    /// Returns the layers as they take the plain descriptor.
    pub(super) fn layers(&self) -> Vec<Layer> {
        let mut layers = self.layers.clone();
        layers[0].biases -= &self.input_means.dot(&self.layers[0].weights);
        layers
    }

    /// Makes one pass over `examples`, and returns the mean loss.
    pub(super) fn epoch(
        &mut self,
        examples: &[Example],
        rates: [f32; 2],
        rng: &mut ChaCha8Rng,
    ) -> f64 {
        let symmetries = Symmetry::all();
        let mut order: Vec<&Example> = examples.iter().collect();
        order.shuffle(rng);
        if self.steps == 0 {
            let (inputs, _) =
                self.augment(&order[..order.len().min(EXAMPLES_FOR_MEANS)], &symmetries, rng);
            if let Some(means) = inputs.mean_axis(Axis(0)) {
                let shift = means.dot(&self.layers[0].weights);
                self.layers[0].biases += &shift;
                self.input_means = means;
            }
        }
        let mut loss = 0.0;
        for (index, batch) in order.chunks(BATCH).enumerate() {
            let (inputs, targets) = self.augment(batch, &symmetries, rng);
            let progress = (index * BATCH) as f32 / order.len() as f32;
            let rate = rates[0] + (rates[1] - rates[0]) * progress;
            loss += self.step(inputs - &self.input_means, &targets, rate);
        }
        loss / order.len().max(1) as f64
    }

    /// Returns a row of inputs and a target for each example, turned or flipped at random.
    fn augment(
        &self,
        batch: &[&Example],
        symmetries: &[Symmetry; 8],
        rng: &mut ChaCha8Rng,
    ) -> (Array2<f32>, Vec<Target>) {
        let mut inputs = Array2::zeros((batch.len(), self.input_means.len()));
        let augment = |(example, mut input): (&&Example, ArrayViewMut1<f32>)| {
            let symmetry = &symmetries[rng.random_range(0..8_u32) as usize];
            let input = input.as_slice_mut().expect("a row is contiguous");
            for (&value, &to) in
                example.features.iter().zip(&symmetry.destinations[self.features.clone()])
            {
                input[usize::from(to) - self.features.start] =
                    f32::from(value) * (1.0 / STEPS_PER_UNIT);
            }
            let offset = example.target.offset.map(|[x, y, height]| {
                let [x, y] = symmetry.apply([x, y]);
                [x, y, height]
            });
            Target { offset, ..example.target }
        };
        let targets = batch.iter().zip(inputs.outer_iter_mut()).map(augment).collect();
        (inputs, targets)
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
