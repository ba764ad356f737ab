//! A constant-velocity Kalman filter for one head.

use serde::{Deserialize, Serialize};

use crate::geometry::{distance_m, length_m};

/// Spectral density of acceleration, in m²/s³, standing and at a walk. A head sways and turns far
/// less in a crowd that shuffles, which is also where heads are closest.
const PROCESS_NOISE: [f64; 2] = [0.08, 0.6];
const WALK_MPS: f64 = 1.2;

/// Spread of a new track's unknown velocity. Three of these reach a cyclist.
const FIRST_SPEED_SD_MPS: f64 = 2.5;

/// Beyond this many standard deviations a miss counts by its size and not by its square, since a
/// real detection slips to the rim of a head far more often than a normal distribution allows.
const OUTLIER_SDS: f64 = 3.0;

/// A head's noise is judged from its last twenty or so sightings, and is at most a head's radius.
const NOISE_LEARNING_RATE: f64 = 0.05;
const MAX_LEARNT_NOISE_M: f64 = 0.12;

/// A head has jumped if it misses the prediction by this much more than the spread.
const JUMP_M: f64 = 0.25;

/// Both axes have the same noise, so they share one covariance of position and velocity.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct KalmanFilter {
    pub(crate) position_m: [f64; 2],
    pub(crate) velocity_mps: [f64; 2],
    position_variance: f64,
    covariance: f64,
    velocity_variance: f64,
    /// The measurement variance: the site's, or more if this head has been seen to jitter more.
    noise_m2: f64,
    least_noise_m2: f64,
}

impl KalmanFilter {
    pub(crate) fn new(position_m: [f64; 2], noise_m2: f64) -> Self {
        Self {
            position_m,
            velocity_mps: [0.0; 2],
            position_variance: noise_m2,
            covariance: 0.0,
            velocity_variance: FIRST_SPEED_SD_MPS.powi(2),
            noise_m2,
            least_noise_m2: noise_m2,
        }
    }

    /// Starts out with the noise that has been learnt from other heads.
    pub(crate) fn expect_noise(&mut self, noise_m: f64) {
        self.noise_m2 = self.least_noise_m2.max(noise_m * noise_m);
        self.position_variance = self.noise_m2;
    }

    pub(crate) fn predict(&mut self, secs: f64) {
        let pace = (self.speed_mps() / WALK_MPS).min(1.0);
        let process_noise = PROCESS_NOISE[0] + (PROCESS_NOISE[1] - PROCESS_NOISE[0]) * pace;
        for axis in 0..2 {
            self.position_m[axis] += self.velocity_mps[axis] * secs;
        }
        self.position_variance += 2.0 * self.covariance * secs
            + self.velocity_variance * secs.powi(2)
            + process_noise * secs.powi(3) / 3.0;
        self.covariance += self.velocity_variance * secs + process_noise * secs.powi(2) / 2.0;
        self.velocity_variance += process_noise * secs;
    }

    pub(crate) fn update(&mut self, seen_m: [f64; 2]) {
        let innovation_sds = self.innovation_sds(seen_m);
        let noise_inflation = (innovation_sds / OUTLIER_SDS).max(1.0);
        let innovation_variance = self.position_variance + self.noise_m2 * noise_inflation;
        let position_gain = self.position_variance / innovation_variance;
        let velocity_gain = self.covariance / innovation_variance;
        for (axis, seen_m) in seen_m.into_iter().enumerate() {
            let innovation_m = seen_m - self.position_m[axis];
            self.position_m[axis] += position_gain * innovation_m;
            self.velocity_mps[axis] += velocity_gain * innovation_m;
        }
        self.learn_noise(innovation_sds);
        self.velocity_variance -= velocity_gain * self.covariance;
        self.covariance *= 1.0 - position_gain;
        self.position_variance *= 1.0 - position_gain;
    }

    /// Takes the state of a filter that found the same head where this one did not look.
    pub(crate) fn move_to(&mut self, found: &Self) {
        self.learn_noise(self.innovation_sds(found.position_m));
        *self = Self { noise_m2: self.noise_m2, ..*found };
    }

    pub(crate) fn speed_mps(&self) -> f64 {
        length_m(self.velocity_mps)
    }

    pub(crate) fn noise_m(&self) -> f64 {
        self.noise_m2.sqrt()
    }

    /// Standard deviation of the next detection about the predicted position.
    pub(crate) fn innovation_sd_m(&self) -> f64 {
        (self.position_variance + self.noise_m2).sqrt()
    }

    pub(crate) fn is_jump_to(&self, seen_m: [f64; 2]) -> bool {
        distance_m(seen_m, self.position_m) > JUMP_M + self.innovation_sd_m()
    }

    /// Minus the logarithm of the density, per m², of a detection at `seen_m`.
    pub(crate) fn negative_log_likelihood(&self, seen_m: [f64; 2]) -> f64 {
        (std::f64::consts::TAU * self.innovation_sd_m().powi(2)).ln()
            + huber(self.innovation_sds(seen_m))
    }

    /// Over two axes, the square of a miss is 2 on average if the noise is right.
    fn learn_noise(&mut self, innovation_sds: f64) {
        let excess = innovation_sds.min(2.0 * OUTLIER_SDS).powi(2) / 2.0 - 1.0;
        let noise_m2 = self.noise_m2 * (1.0 + NOISE_LEARNING_RATE * excess);
        self.noise_m2 = noise_m2.min(MAX_LEARNT_NOISE_M.powi(2)).max(self.least_noise_m2);
    }

    fn innovation_sds(&self, seen_m: [f64; 2]) -> f64 {
        distance_m(seen_m, self.position_m) / self.innovation_sd_m()
    }
}

/// The Huber loss: half the square, going on in a straight line beyond [`OUTLIER_SDS`].
pub(crate) fn huber(sds: f64) -> f64 {
    let near = sds.min(OUTLIER_SDS);
    near * (sds - near / 2.0)
}
