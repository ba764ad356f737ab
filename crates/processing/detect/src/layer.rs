//! One fully connected layer, as it is trained and stored.

use ndarray::{Array1, Array2};

/// Every layer but the last is followed by a rectifier.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// The weights are indexed `[input, output]`.
    pub(crate) weights: Array2<f32>,
    pub(crate) biases: Array1<f32>,
}
