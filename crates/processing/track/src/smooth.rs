//! A streaming Savitzky-Golay filter, equal to SciPy's `savgol_filter(mode="interp")`.

use std::collections::VecDeque;

use pedway_core::site::TrackSettings;
use serde::{Deserialize, Serialize};

use crate::sample::Sample;

/// The least-squares fit of a polynomial to a window of evenly spaced values.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavitzkyGolay {
    window: usize,
    order: usize,
    /// Row `i` holds the weights that give the fitted value at place `i` of the window.
    weights: Vec<f64>,
}

impl SavitzkyGolay {
    pub(crate) fn new(window: usize, order: usize) -> Self {
        let basis = orthonormal_polynomials(window, order.min(window - 1));
        let weight = |i: usize, j: usize| basis.iter().map(|terms| terms[i] * terms[j]).sum();
        let weights = (0..window * window).map(|at| weight(at / window, at % window)).collect();
        Self { window, order, weights }
    }

    /// Makes the filter for a track of `count` points, with `window` or the longest odd one that
    /// fits.
    fn for_track_of(count: usize, window: usize, order: usize) -> Self {
        Self::new(window.min(count).saturating_sub(1) | 1, order)
    }

    /// The value at `index` of `count`, from the window that is centred on it or nearest to that.
    fn at(&self, index: usize, count: usize, position_m: impl Fn(usize) -> [f64; 2]) -> [f64; 2] {
        let start = index.saturating_sub(self.window / 2).min(count - self.window);
        let weights = &self.weights[(index - start) * self.window..][..self.window];
        // Sums about a nearby point keep their digits on a map grid far from the origin.
        let [near_x, near_y] = position_m(index);
        let (mut offset_x, mut offset_y) = (0.0, 0.0);
        for (weight, [x, y]) in weights.iter().zip((start..).map(position_m)) {
            offset_x += weight * (x - near_x);
            offset_y += weight * (y - near_y);
        }
        [near_x + offset_x, near_y + offset_y]
    }
}

/// Smooths a whole track with no gaps, as the [`Tracker`](crate::Tracker) does frame by frame.
pub fn smooth(positions_m: &[[f64; 2]], settings: &TrackSettings) -> Vec<[f64; 2]> {
    let count = positions_m.len();
    let smoothing =
        SavitzkyGolay::for_track_of(count, settings.smooth_window, settings.smooth_order);
    (0..count).map(|index| smoothing.at(index, count, |at| positions_m[at])).collect()
}

/// Builds the basis by Gram-Schmidt, which stays accurate where the normal equations would not.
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
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Smoother {
    recent: VecDeque<Sample>,
    /// How many of `recent` have been given out.
    given: usize,
}

impl Smoother {
    pub(crate) fn push(&mut self, sample: Sample, smoothing: &SavitzkyGolay) {
        if self.recent.len() == smoothing.window {
            self.recent.pop_front();
            self.given -= 1;
        }
        self.recent.push_back(sample);
    }

    /// The next sample whose smoothed position no later one can change. Call it until `None`
    /// after each push.
    pub(crate) fn pop_ready(&mut self, smoothing: &SavitzkyGolay) -> Option<(Sample, [f64; 2])> {
        (self.recent.len() == smoothing.window && self.given <= smoothing.window / 2).then(|| {
            self.given += 1;
            self.smoothed(self.given - 1, smoothing)
        })
    }

    /// The rest of a track that has ended. A short one gets the longest odd window that fits.
    pub(crate) fn finish(
        self,
        smoothing: &SavitzkyGolay,
    ) -> impl Iterator<Item = (Sample, [f64; 2])> {
        let count = self.recent.len();
        let shorter = (count < smoothing.window)
            .then(|| SavitzkyGolay::for_track_of(count, smoothing.window, smoothing.order));
        (self.given..count)
            .map(move |index| self.smoothed(index, shorter.as_ref().unwrap_or(smoothing)))
    }

    fn smoothed(&self, index: usize, smoothing: &SavitzkyGolay) -> (Sample, [f64; 2]) {
        (
            self.recent[index],
            smoothing.at(index, self.recent.len(), |at| self.recent[at].position_m),
        )
    }
}
