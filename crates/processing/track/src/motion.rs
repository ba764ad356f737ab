//! A constant-velocity Kalman filter for one head.

use crate::distance_m;

/// Spectral density of acceleration, in m²/s³, standing and at a walk. A head sways and turns far
/// less in a crowd that shuffles, which is also where heads are closest.
const AGILITY: [f64; 2] = [0.08, 0.6];
const WALK_MPS: f64 = 1.2;

/// Spread of a newcomer's unknown velocity. Three of these reach a cyclist.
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
#[derive(Clone, Copy)]
pub(crate) struct Motion {
    pub(crate) position_m: [f64; 2],
    pub(crate) velocity_mps: [f64; 2],
    position_variance: f64,
    covariance: f64,
    velocity_variance: f64,
    /// The site's, or more if this head has been seen to jitter more.
    noise_m2: f64,
    least_noise_m2: f64,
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
            least_noise_m2: noise_m2,
        }
    }

    pub(crate) fn advance(&mut self, secs: f64) {
        let pace = (self.speed_mps() / WALK_MPS).min(1.0);
        let agility = AGILITY[0] + (AGILITY[1] - AGILITY[0]) * pace;
        for axis in 0..2 {
            self.position_m[axis] += self.velocity_mps[axis] * secs;
        }
        self.position_variance += 2.0 * self.covariance * secs
            + self.velocity_variance * secs.powi(2)
            + agility * secs.powi(3) / 3.0;
        self.covariance += self.velocity_variance * secs + agility * secs.powi(2) / 2.0;
        self.velocity_variance += agility * secs;
    }

    pub(crate) fn correct(&mut self, seen_m: [f64; 2]) {
        let miss_sds = self.miss_sds(seen_m);
        let distrust = (miss_sds / OUTLIER_SDS).max(1.0);
        let miss_variance = self.position_variance + self.noise_m2 * distrust;
        let position_gain = self.position_variance / miss_variance;
        let velocity_gain = self.covariance / miss_variance;
        for (axis, seen_m) in seen_m.into_iter().enumerate() {
            let miss_m = seen_m - self.position_m[axis];
            self.position_m[axis] += position_gain * miss_m;
            self.velocity_mps[axis] += velocity_gain * miss_m;
        }
        self.learn_noise(miss_sds);
        self.velocity_variance -= velocity_gain * self.covariance;
        self.covariance *= 1.0 - position_gain;
        self.position_variance *= 1.0 - position_gain;
    }

    /// Takes the state of a filter that found the same head where this one did not look.
    pub(crate) fn move_to(&mut self, found: &Self) {
        self.learn_noise(self.miss_sds(found.position_m));
        *self = Self { noise_m2: self.noise_m2, ..*found };
    }

    pub(crate) fn speed_mps(&self) -> f64 {
        distance_m(self.velocity_mps, [0.0; 2])
    }

    pub(crate) fn noise_m(&self) -> f64 {
        self.noise_m2.sqrt()
    }

    /// Standard deviation of the next detection about the predicted position.
    pub(crate) fn spread_m(&self) -> f64 {
        (self.position_variance + self.noise_m2).sqrt()
    }

    pub(crate) fn is_jump_to(&self, seen_m: [f64; 2]) -> bool {
        distance_m(seen_m, self.position_m) > JUMP_M + self.spread_m()
    }

    /// Minus the logarithm of the density, per m², of a detection at `seen_m`.
    pub(crate) fn surprise(&self, seen_m: [f64; 2]) -> f64 {
        (std::f64::consts::TAU * self.spread_m().powi(2)).ln() + huber(self.miss_sds(seen_m))
    }

    /// Over two axes, the square of a miss is 2 on average if the noise is right.
    fn learn_noise(&mut self, miss_sds: f64) {
        let excess = miss_sds.min(2.0 * OUTLIER_SDS).powi(2) / 2.0 - 1.0;
        let noise_m2 = self.noise_m2 * (1.0 + NOISE_LEARNING_RATE * excess);
        self.noise_m2 = noise_m2.min(MAX_LEARNT_NOISE_M.powi(2)).max(self.least_noise_m2);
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
