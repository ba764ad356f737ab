//! The best split of one crowd between two routes, exactly, without trying all 2^N of them.

use pedway_core::site::{ModelSettings, Policy};

/// Nobody is slower than this. The linear diagram would reach zero in a large crowd.
const MIN_SPEED_M_PER_S: f64 = 0.05;

/// Costs that differ by less than this share are tied, whatever the order they were summed in.
pub(crate) const TIE_TOLERANCE: f64 = 1e-12;

/// The fundamental diagram: speed against the number of people on the same path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Diagram {
    /// Speed on an empty path, in m/s.
    pub v0: f64,
    /// Speed lost for each person, in m/s.
    pub kappa: f64,
}

impl Diagram {
    /// The diagram of a site.
    pub fn of(settings: &ModelSettings) -> Self {
        Self { v0: settings.v0, kappa: settings.kappa }
    }

    /// The diagram of a route that each person slows `scale` times as much.
    pub(crate) fn steepened(self, scale: f64) -> Self {
        Self { kappa: self.kappa * scale, ..self }
    }

    /// The speed, among `n` on a path, of someone who walks `offset` faster than the mean. It
    /// is never below 0.05 m/s.
    #[inline]
    pub fn speed(self, n: f64, offset: f64) -> f64 {
        (self.v0 - self.kappa * n + offset).max(MIN_SPEED_M_PER_S)
    }

    /// The paper's φ: the sum of everyone's mean speed, in people × m/s.
    pub fn flow(self, n_a: f64, n_b: f64) -> f64 {
        n_a * self.speed(n_a, 0.0) + n_b * self.speed(n_b, 0.0)
    }
}

/// Finds the optimal split of a crowd between the paths. It keeps its buffers between crowds.
#[derive(Clone, Debug)]
pub struct Solver {
    diagrams: [Diagram; 2],
    policy: Policy,
    /// What each person's time would rise by on path B.
    penalties: Vec<f64>,
}

impl Solver {
    /// A solver for one diagram and policy.
    pub fn new(diagram: Diagram, policy: Policy) -> Self {
        Self::of_paths([diagram; 2], policy)
    }

    pub(crate) fn of_paths(diagrams: [Diagram; 2], policy: Policy) -> Self {
        Self { diagrams, policy, penalties: Vec::new() }
    }

    /// How many take path B, of people with these speed `offsets`. Ties go to path A.
    pub fn n_b(&mut self, offsets: &mut [f64], lambda: f64) -> usize {
        offsets.sort_unstable_by(f64::total_cmp);
        let (mut best_n_b, mut least) = (0, f64::INFINITY);
        for n_b in 0..=offsets.len() {
            let cost = match self.policy {
                Policy::Sum => self.least_sum(offsets, lambda, n_b, least),
                Policy::MinMax => self.least_longest(offsets, lambda, n_b).0,
            };
            if cost + TIE_TOLERANCE * cost.abs() < least {
                (best_n_b, least) = (n_b, cost);
            }
        }
        best_n_b
    }

    /// Who takes which path: reorders `offsets`, and returns those on A and those on B.
    pub fn split<'a>(&mut self, offsets: &'a mut [f64], lambda: f64) -> (&'a [f64], &'a [f64]) {
        let n_b = self.n_b(offsets, lambda);
        let n_a = offsets.len() - n_b;
        match self.policy {
            Policy::Sum => {
                let times = self.times(n_a, n_b, lambda);
                let penalty = |&offset: &f64| times(offset)[1] - times(offset)[0];
                offsets.sort_by(|one, other| penalty(other).total_cmp(&penalty(one)));
            }
            Policy::MinMax if self.least_longest(offsets, lambda, n_b).1 => {}
            Policy::MinMax => offsets.reverse(),
        }
        offsets.split_at(n_a)
    }

    /// One person's perceived time on A and on B, given how many are on each.
    fn times(&self, n_a: usize, n_b: usize, lambda: f64) -> impl Fn(f64) -> [f64; 2] + use<> {
        let ([a, b], n_a, n_b) = (self.diagrams, n_a as f64, n_b as f64);
        move |offset| [1.0 / a.speed(n_a, offset), lambda / b.speed(n_b, offset)]
    }

    /// Once the counts are fixed, so is everyone's time on either path, and B takes the `n_b` who
    /// lose least by it. A cost that cannot beat `to_beat` may be returned as a bound.
    fn least_sum(&mut self, sorted: &[f64], lambda: f64, n_b: usize, to_beat: f64) -> f64 {
        let n_a = sorted.len() - n_b;
        let times = self.times(n_a, n_b, lambda);
        let mut all_on_a = 0.0;
        self.penalties.clear();
        self.penalties.extend(sorted.iter().map(|&offset| {
            let [on_a, on_b] = times(offset);
            all_on_a += on_a;
            on_b - on_a
        }));
        if n_a > 0 && n_b > 0 {
            // Any cut-off gives a lower bound, which spares most selections. The penalty is nearly
            // monotonic in speed, so one of these two is close to the true cut-off.
            let cutoff = self.penalties[n_b - 1].min(self.penalties[n_a]);
            let below: f64 = self.penalties.iter().map(|penalty| (penalty - cutoff).min(0.0)).sum();
            let bound = all_on_a + cutoff * n_b as f64 + below;
            if bound >= to_beat {
                return bound;
            }
            self.penalties.select_nth_unstable_by(n_b, f64::total_cmp);
        }
        all_on_a + self.penalties[..n_b].iter().sum::<f64>()
    }

    /// Only the slowest on each path matters. The slowest of all is on one of them, and the other
    /// then does best with the fastest. Also returns whether those are on B.
    fn least_longest(&self, sorted: &[f64], lambda: f64, n_b: usize) -> (f64, bool) {
        let n_a = sorted.len() - n_b;
        let times = self.times(n_a, n_b, lambda);
        let longest = |on_a: &[f64], on_b: &[f64]| {
            let [a, b] = [(on_a, 0), (on_b, 1)].map(|(people, path)| {
                people.first().map_or(f64::MIN, |&offset| times(offset)[path])
            });
            a.max(b)
        };
        let fast_on_b = longest(&sorted[..n_a], &sorted[n_a..]);
        let slow_on_b = longest(&sorted[n_b..], &sorted[..n_b]);
        (fast_on_b.min(slow_on_b), fast_on_b <= slow_on_b)
    }
}
