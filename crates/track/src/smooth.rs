//! A streaming Savitzky-Golay filter, equal to SciPy's `savgol_filter(mode="interp")`.

use std::collections::VecDeque;

use crate::visit::Sample;

/// The least-squares fit of a polynomial to a window of evenly spaced values.
pub(crate) struct Fit {
    window: usize,
    order: usize,
    /// Row `i` holds the weights that give the fitted value at place `i` of the window.
    weights: Vec<f64>,
}

impl Fit {
    pub(crate) fn new(window: usize, order: usize) -> Self {
        let basis = orthonormal_polynomials(window, order.min(window - 1));
        let weight = |i: usize, j: usize| basis.iter().map(|terms| terms[i] * terms[j]).sum();
        let weights = (0..window * window).map(|at| weight(at / window, at % window)).collect();
        Self { window, order, weights }
    }

    /// The value at `index`, from the window that is centred on it or else nearest to that.
    fn at(&self, samples: &VecDeque<Sample>, index: usize) -> [f64; 2] {
        let start = index.saturating_sub(self.window / 2).min(samples.len() - self.window);
        let weights = &self.weights[(index - start) * self.window..][..self.window];
        // Sums about a nearby point keep their digits on a map grid far from the origin.
        let near_m = samples[index].position_m;
        let mut offset_m = [0.0; 2];
        for (weight, sample) in weights.iter().zip(samples.range(start..)) {
            offset_m[0] += weight * (sample.position_m[0] - near_m[0]);
            offset_m[1] += weight * (sample.position_m[1] - near_m[1]);
        }
        [near_m[0] + offset_m[0], near_m[1] + offset_m[1]]
    }
}

/// By Gram-Schmidt, which stays accurate where the normal equations would not.
fn orthonormal_polynomials(points: usize, order: usize) -> Vec<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let middle = (points / 2) as f64;
    let mut basis = vec![vec![(points as f64).sqrt().recip(); points]];
    for degree in 0..order {
        let mut next: Vec<f64> =
            basis[degree].iter().enumerate().map(|(i, term)| term * (i as f64 - middle)).collect();
        for lower in &basis {
            let overlap = dot(&next, lower);
            next.iter_mut().zip(lower).for_each(|(term, lower)| *term -= overlap * lower);
        }
        let norm = dot(&next, &next).sqrt();
        basis.push(next.into_iter().map(|term| term / norm).collect());
    }
    basis
}

/// One track's filter. It holds one window of samples.
#[derive(Default)]
pub(crate) struct Smoother {
    recent: VecDeque<Sample>,
    /// How many of `recent` have been given out.
    given: usize,
}

impl Smoother {
    pub(crate) fn push(&mut self, sample: Sample, fit: &Fit) {
        if self.recent.len() == fit.window {
            self.recent.pop_front();
            self.given -= 1;
        }
        self.recent.push_back(sample);
    }

    /// The next sample whose smoothed position no later one can change. Call it until `None`
    /// after each push.
    pub(crate) fn pop_ready(&mut self, fit: &Fit) -> Option<(Sample, [f64; 2])> {
        (self.recent.len() == fit.window && self.given <= fit.window / 2).then(|| {
            self.given += 1;
            (self.recent[self.given - 1], fit.at(&self.recent, self.given - 1))
        })
    }

    /// The rest of a track that has ended. A short one gets the longest odd window that fits.
    pub(crate) fn finish(self, fit: &Fit) -> impl Iterator<Item = (Sample, [f64; 2])> {
        let count = self.recent.len();
        let shorter =
            (count < fit.window).then(|| Fit::new(count.saturating_sub(1) | 1, fit.order));
        (self.given..count).map(move |index| {
            (self.recent[index], shorter.as_ref().unwrap_or(fit).at(&self.recent, index))
        })
    }
}
