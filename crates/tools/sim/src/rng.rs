//! Seeded streams of random numbers. Any change in the order of draws changes the rendered frames.

use glam::DVec3;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// What a stream of random numbers is for, so that no two uses of one seed share numbers. A
/// variant's position is part of the key, so new ones go last.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Crowd,
    Body,
    Scenery,
    Sensor,
    ImageNoise,
    Texture,
    TrainingSite,
    TrainingScene,
}

/// One reproducible stream of random numbers.
#[derive(Clone)]
pub(crate) struct SeededRng(ChaCha8Rng);

impl SeededRng {
    /// Opens the stream for the `index`-th thing of its purpose, such as one person's body.
    pub(crate) fn new(seed: u64, purpose: Purpose, index: u64) -> Self {
        let mut key = [0; 32];
        for (slot, word) in key.chunks_exact_mut(8).zip([seed, purpose as u64, index]) {
            slot.copy_from_slice(&word.to_le_bytes());
        }
        Self(ChaCha8Rng::from_seed(key))
    }

    pub(crate) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// Draws uniformly from `-reach` to `reach`.
    pub(crate) fn plus_or_minus(&mut self, reach: f64) -> f64 {
        self.uniform(-reach, reach)
    }

    pub(crate) fn angle(&mut self) -> f64 {
        self.plus_or_minus(std::f64::consts::PI)
    }

    pub(crate) fn sign(&mut self) -> f64 {
        if self.chance(0.5) { 1.0 } else { -1.0 }
    }

    pub(crate) fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * self.0.sample::<f64, _>(StandardNormal)
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.0.random::<f64>() < probability
    }

    /// Draws uniformly from `low` to `high` with the given probability, and otherwise gives 0.
    pub(crate) fn uniform_or_zero(&mut self, probability: f64, low: f64, high: f64) -> f64 {
        if self.chance(probability) { self.uniform(low, high) } else { 0.0 }
    }

    pub(crate) fn index_below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u64) as usize
    }

    pub(crate) fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index_below(choices.len())]
    }

    /// Draws a point of the box that has these ranges along x, y and z.
    pub(crate) fn point_in(&mut self, ranges: [[f64; 2]; 3]) -> DVec3 {
        ranges.map(|[low, high]| self.uniform(low, high)).into()
    }

    pub(crate) fn seed(&mut self) -> u64 {
        self.0.random()
    }

    /// Draws one of `choices` by weight, or `None` if no weight is positive.
    pub(crate) fn weighted<T>(
        &mut self,
        choices: impl Iterator<Item = (T, f64)> + Clone,
    ) -> Option<T> {
        let mut left = self.uniform(0.0, choices.clone().map(|(_, weight)| weight).sum());
        choices.into_iter().find_map(|(choice, weight)| {
            left -= weight;
            (left < 0.0).then_some(choice)
        })
    }
}
