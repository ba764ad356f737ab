//! A straight line at steady speed, fitted to a few sightings by least squares.

use super::draft::Row;
use crate::geometry::length_m;
use crate::parameters::Parameters;

/// The spread of walkers' velocities, which keeps a fit to one or two sightings near standing.
const VELOCITY_SD_MPS: f64 = 1.0;

#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub(super) sightings: usize,
    mean_secs: f64,
    mean_m: [f64; 2],
    pub(super) velocity_mps: [f64; 2],
    pub(super) velocity_variance: f64,
    /// The variance of a sighting along each axis: the site's, or more if these scatter more.
    pub(super) noise_m2: f64,
    /// The mean height, which is NaN if the detections have none.
    pub(super) height_m: f64,
}

impl Motion {
    /// Returns `None` if there are no `rows`.
    pub(super) fn fit<'a>(
        rows: impl Iterator<Item = &'a Row>,
        params: &Parameters,
    ) -> Option<Self> {
        let mut samples = rows.map(|row| row.sample).peekable();
        // Sums about the first sighting keep their digits in a long run and on a map grid.
        let origin = *samples.peek()?;
        let (mut sightings, mut sums, mut products, mut heights_m) = (0, [0.0; 3], [0.0; 4], 0.0);
        for sample in samples {
            let t = (sample.frame - origin.frame) as f64 * params.period_secs;
            let [x, y] = [0, 1].map(|axis| sample.position_m[axis] - origin.position_m[axis]);
            sums = [sums[0] + t, sums[1] + x, sums[2] + y];
            products = [
                products[0] + t * t,
                products[1] + t * x,
                products[2] + t * y,
                products[3] + x * x + y * y,
            ];
            heights_m += sample.height_m;
            sightings += 1;
        }
        let count = sightings as f64;
        let [t, x, y] = sums.map(|sum| sum / count);
        let (tt, tx, ty) =
            (products[0] - count * t * t, products[1] - count * t * x, products[2] - count * t * y);
        let explained_m2 = if sightings > 1 { (tx * tx + ty * ty) / tt } else { 0.0 };
        let residual_m2 = (products[3] - count * (x * x + y * y) - explained_m2).max(0.0);
        let noise_m2 = params.noise_m2.max(residual_m2 / (2.0 * (count - 2.0).max(1.0)));
        let information = tt + noise_m2 / VELOCITY_SD_MPS.powi(2);
        Some(Self {
            sightings,
            mean_secs: origin.frame as f64 * params.period_secs + t,
            mean_m: [origin.position_m[0] + x, origin.position_m[1] + y],
            velocity_mps: [tx / information, ty / information],
            velocity_variance: noise_m2 / information,
            noise_m2,
            height_m: heights_m / count,
        })
    }

    pub(super) fn speed_mps(&self) -> f64 {
        length_m(self.velocity_mps)
    }

    /// Where the line is in `frame`.
    pub(super) fn position_m(&self, frame: u64, params: &Parameters) -> [f64; 2] {
        let secs = frame as f64 * params.period_secs - self.mean_secs;
        [0, 1].map(|axis| self.mean_m[axis] + self.velocity_mps[axis] * secs)
    }

    /// The time from the middle of these sightings to the middle of the `later` ones, and the
    /// distance by which the later miss the velocity that both make likeliest.
    pub(super) fn miss_of(&self, later: &Self) -> (f64, f64) {
        let secs = later.mean_secs - self.mean_secs;
        let share = self.velocity_variance / (self.velocity_variance + later.velocity_variance);
        let miss_m = |axis: usize| {
            let velocity_mps = self.velocity_mps[axis]
                + share * (later.velocity_mps[axis] - self.velocity_mps[axis]);
            later.mean_m[axis] - self.mean_m[axis] - velocity_mps * secs
        };
        (secs, (miss_m(0).powi(2) + miss_m(1).powi(2)).sqrt())
    }
}
