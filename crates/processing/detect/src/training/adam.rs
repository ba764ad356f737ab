//! The AdamW optimiser.

use ndarray::{Array, Dimension};
use pedway_core::vectorized;

const BETAS: [f32; 2] = [0.9, 0.995];
const WEIGHT_DECAY: f32 = 0.05;

/// Keeps the moments of an idle weight out of the subnormal range.
const FLOOR: f32 = 1e-18;

/// One step of gradient descent, which is the `steps`-th of a training.
pub(super) struct AdamW {
    pub(super) rate: f32,
    pub(super) steps: i32,
}

impl AdamW {
    /// `moments` are the running means of each gradient and of its square.
    pub(super) fn update<D: Dimension>(
        &self,
        values: &mut Array<f32, D>,
        gradients: &Array<f32, D>,
        moments: [&mut Array<f32, D>; 2],
    ) {
        let [mean_gain, square_gain] =
            BETAS.map(|beta| 1.0 / (1.0 - libm::powf(beta, self.steps as f32)));
        let gradients = gradients.as_standard_layout();
        let gradients = gradients.as_slice().expect("it has the standard layout");
        let [means, squares] = moments;
        let [values, means, squares] = [values, means, squares]
            .map(|array| array.as_slice_mut().expect("layers are contiguous"));
        let rate = self.rate;
        vectorized(
            #[inline(always)]
            || {
                let moments = means.iter_mut().zip(squares);
                for ((value, &gradient), (mean, square)) in
                    values.iter_mut().zip(gradients).zip(moments)
                {
                    *mean = BETAS[0] * *mean + (1.0 - BETAS[0]) * gradient;
                    *mean = if mean.abs() < FLOOR { 0.0 } else { *mean };
                    *square =
                        (BETAS[1] * *square + (1.0 - BETAS[1]) * gradient * gradient).max(FLOOR);
                    let step = *mean * mean_gain / ((*square * square_gain).sqrt() + 1e-8);
                    *value -= rate * (step + WEIGHT_DECAY * *value);
                }
            },
        );
    }
}
