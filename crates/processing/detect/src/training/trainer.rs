//! Fits a network's classifier and its screen side by side.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::examples::Examples;
use super::fit::Fit;
use crate::Network;
use crate::descriptor::{FEATURES, GRADIENTS, OUTLINE};
use crate::perceptron::OUTPUTS;

const CLASSIFIER_WIDTHS: [usize; 5] = [FEATURES, 192, 96, 64, OUTPUTS];
const SCREEN_WIDTHS: [usize; 4] = [OUTLINE.end - OUTLINE.start, 64, 32, OUTPUTS];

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
    classifier: Fit,
    screen: Option<Fit>,
    rng: ChaCha8Rng,
}

impl Trainer {
    /// Starts from random weights.
    pub fn new(features: Features, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // A screen sees heights, so plain HOG goes without one.
        let (features, screen) = match features {
            Features::HaHog => (0..FEATURES, Some(Fit::random(&SCREEN_WIDTHS, OUTLINE, &mut rng))),
            Features::PlainHog => (GRADIENTS, None),
        };
        Self { classifier: Fit::random(&CLASSIFIER_WIDTHS, features, &mut rng), screen, rng }
    }

    /// Starts from trained weights, and keeps their shape.
    pub fn resume(network: &Network, seed: u64) -> Self {
        let Network { classifier, screen } = network;
        Self {
            classifier: Fit::resume(classifier.layers(), 0..classifier.inputs()),
            screen: screen.as_ref().map(|screen| Fit::resume(screen.layers(), OUTLINE)),
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Returns the network as it has been fitted so far.
    pub fn network(&self) -> Network {
        Network::new(self.classifier.layers(), self.screen.as_ref().map(Fit::layers))
    }

    /// One pass over `examples`, with the learning rate moving evenly from `rates[0]` to
    /// `rates[1]`. Returns the classifier's mean loss.
    pub fn epoch(&mut self, examples: &Examples, rates: [f32; 2]) -> f64 {
        if let Some(screen) = &mut self.screen {
            screen.epoch(&examples.outlines, rates, &mut self.rng);
        }
        self.classifier.epoch(&examples.whole, rates, &mut self.rng)
    }
}
