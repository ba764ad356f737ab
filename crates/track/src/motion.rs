//! A constant-velocity Kalman filter for one head.

use crate::distance_m;

/// Spectral density of acceleration, in m²/s³. It covers the sway of a head and a sharp turn.
const AGILITY: f64 = 0.6;

/// Spread of a newcomer's unknown velocity. Three of these reach a cyclist.
const FIRST_SPEED_SD_MPS: f64 = 2.0;

/// Beyond this many standard deviations a miss counts by its size and not by its square, since a
/// real detection slips to the rim of a head far more often than a normal distribution allows.
const OUTLIER_SDS: f64 = 2.0;

/// Both axes have the same noise, so they share one covariance of position and velocity.
#[derive(Clone, Copy)]
pub(crate) struct Motion {
    pub(crate) position_m: [f64; 2],
    pub(crate) velocity_mps: [f64; 2],
    position_variance: f64,
    covariance: f64,
    velocity_variance: f64,
    noise_m2: f64,
}

impl Motion {
    pub(crate) fn new(position_m: [f64; 2], noise_m2: f64) -> Self {
        Self {
            position_m,
            velocity_mps: [0.0; 2],
            position_variance: noise_m2,
            covariance: 0.0,
            velocity_variance: FIRST_SPEED_SD_MPS.powi(2),
            noise_m2,
        }
    }

    pub(crate) fn advance(&mut self, secs: f64) {
        for axis in 0..2 {
            self.position_m[axis] += self.velocity_mps[axis] * secs;
        }
        self.position_variance += 2.0 * self.covariance * secs
            + self.velocity_variance * secs.powi(2)
            + AGILITY * secs.powi(3) / 3.0;
        self.covariance += self.velocity_variance * secs + AGILITY * secs.powi(2) / 2.0;
        self.velocity_variance += AGILITY * secs;
    }

    pub(crate) fn correct(&mut self, seen_m: [f64; 2]) {
        let distrust = (self.miss_sds(seen_m) / OUTLIER_SDS).max(1.0);
        let miss_variance = self.position_variance + self.noise_m2 * distrust;
        let position_gain = self.position_variance / miss_variance;
        let velocity_gain = self.covariance / miss_variance;
        for (axis, seen_m) in seen_m.into_iter().enumerate() {
            let miss_m = seen_m - self.position_m[axis];
            self.position_m[axis] += position_gain * miss_m;
            self.velocity_mps[axis] += velocity_gain * miss_m;
        }
        self.velocity_variance -= velocity_gain * self.covariance;
        self.covariance *= 1.0 - position_gain;
        self.position_variance *= 1.0 - position_gain;
    }

    pub(crate) fn speed_mps(&self) -> f64 {
        distance_m(self.velocity_mps, [0.0; 2])
    }

    /// Standard deviation of the next detection about the predicted position.
    pub(crate) fn spread_m(&self) -> f64 {
        (self.position_variance + self.noise_m2).sqrt()
    }

    /// Minus the logarithm of the density, per m², of a detection at `seen_m`.
    pub(crate) fn surprise(&self, seen_m: [f64; 2]) -> f64 {
        (std::f64::consts::TAU * self.spread_m().powi(2)).ln() + huber(self.miss_sds(seen_m))
    }

    fn miss_sds(&self, seen_m: [f64; 2]) -> f64 {
        distance_m(seen_m, self.position_m) / self.spread_m()
    }
}

/// Half the square of a miss, going on in a straight line beyond [`OUTLIER_SDS`].
pub(crate) fn huber(sds: f64) -> f64 {
    let near = sds.min(OUTLIER_SDS);
    near * (sds - near / 2.0)
}
