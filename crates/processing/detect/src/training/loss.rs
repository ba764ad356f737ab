//! What training minimises.

use ndarray::{ArrayView1, ArrayViewMut1};

use super::examples::Target;
use crate::perceptron::logistic;

/// How much an error of x, y and height counts beside the log-loss.
const OFFSET_WEIGHTS: [f32; 3] = [0.5, 0.5, 0.15];
/// The Huber loss of an offset is linear beyond this, 1 cm, so that a hidden head does not rule it.
const HUBER_DELTA: f32 = 0.1;

/// Returns one example's cross-entropy plus its Huber loss, and writes their `gradients`.
pub(super) fn loss_of(
    outputs: ArrayView1<f32>,
    target: &Target,
    mut gradients: ArrayViewMut1<f32>,
) -> f32 {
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
