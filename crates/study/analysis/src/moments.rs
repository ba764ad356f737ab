//! Means and standard deviations from running sums.

use std::ops::AddAssign;

/// The running sums that give a mean and a standard deviation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub(crate) count: f64,
    sum: f64,
    sum_of_squares: f64,
}

impl Moments {
    pub(crate) fn add(&mut self, value: f64) {
        *self += Self { count: 1.0, sum: value, sum_of_squares: value * value };
    }

    pub(crate) fn mean(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }

    /// The mean with each value as its own weight. For group sizes, it is the size of the group
    /// that the average member is in.
    pub(crate) fn self_weighted_mean(self) -> Option<f64> {
        (self.sum > 0.0).then(|| self.sum_of_squares / self.sum)
    }

    /// The sum of squared differences from `centre`.
    pub(crate) fn squares_about(self, centre: f64) -> f64 {
        (self.sum_of_squares - 2.0 * centre * self.sum + self.count * centre * centre).max(0.0)
    }

    pub(crate) fn deviation(self) -> Option<f64> {
        let mean = self.mean().filter(|_| self.count > 1.0)?;
        Some((self.squares_about(mean) / (self.count - 1.0)).sqrt())
    }
}

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.sum_of_squares += other.sum_of_squares;
    }
}
