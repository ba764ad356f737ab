//! The paper's estimates, from sums. Each is `None` where the data are too few for it.

use pedway_model::{Diagram, LambdaDistribution};
use serde::Serialize;

use crate::moments::Moments;
use crate::tally::{AtCount, Block, Histogram};

/// A mean split of fewer decorrelated frames says nothing.
pub(crate) const MIN_FRAMES_AT_N: f64 = 5.0;

/// Speeds differ between people, not between one person's rows, so a line needs this many people.
pub(crate) const MIN_TRAJECTORIES: usize = 20;

/// Decorrelated frames that a fit of λ_p's three parameters, or an interval, needs.
pub(crate) const MIN_FRAMES_FOR_FIT: f64 = 50.0;

/// A line for speed against the count on its path.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct SpeedFit {
    pub(crate) v0: f64,
    pub(crate) kappa: f64,
    /// Root mean square of the speeds about the line.
    pub(crate) sigma: f64,
    /// R² of the mean speeds, each weighted by its rows. It is `None` if they do not vary.
    pub(crate) r_squared: Option<f64>,
}

impl SpeedFit {
    /// The paper's fit: least squares over every speed on these `paths`.
    pub(crate) fn of(block: &Block, paths: &[usize]) -> Option<Self> {
        let rows = local_speeds(block, paths);
        Self::through(&rows, &rows)
    }

    /// Fits each crowd size's mean speed against the mean count on a walker's own path. Crowds that
    /// sort themselves by speed, as the model's do, bias the paper's fit but not this one.
    pub(crate) fn by_crowd_size(block: &Block) -> Option<Self> {
        let of_size = |at_n: &AtCount| {
            let (mut speeds, mut counts) = (at_n.global[0], at_n.on_path[0]);
            speeds += at_n.global[1];
            counts += at_n.on_path[1];
            Some((counts.self_weighted_mean()?, speeds)).filter(|_| speeds.count > 0.0)
        };
        let points: Vec<_> = block.at_count.iter().filter_map(of_size).collect();
        Self::through(&points, &local_speeds(block, &[0, 1]))
    }

    /// Fits a line through `points` by weighted least squares, and takes the spread of `rows` about
    /// it. Both pair a count with speeds.
    pub(crate) fn through(points: &[(f64, Moments)], rows: &[(f64, Moments)]) -> Option<Self> {
        if points.chunk_by(|a, b| a.0 == b.0).count() < 3 {
            return None;
        }
        let count: f64 = points.iter().map(|point| point.1.count).sum();
        let average = |term: &dyn Fn(f64, f64) -> f64| {
            let weighted =
                |&(n, speeds): &(f64, Moments)| Some(speeds.count * term(n, speeds.mean()?));
            points.iter().filter_map(weighted).sum::<f64>() / count
        };
        let (mean_n, mean_v) = (average(&|n, _| n), average(&|_, v| v));
        let covariance = average(&|n, v| (n - mean_n) * (v - mean_v));
        let kappa = -covariance / average(&|n, _| (n - mean_n).powi(2));
        let v0 = mean_v + kappa * mean_n;
        let variance = average(&|_, v| (v - mean_v).powi(2));
        let squares = rows.iter().map(|&(n, speeds)| speeds.squares_about(v0 - kappa * n));
        let r_squared = (variance > 1e-12).then(|| -kappa * covariance / variance);
        Some(Self { v0, kappa, sigma: (squares.sum::<f64>() / count).sqrt(), r_squared })
    }

    pub(crate) fn diagram(self) -> Diagram {
        Diagram { v0: self.v0, kappa: self.kappa }
    }
}

/// The speeds at each count on a path, by rising count.
fn local_speeds(block: &Block, paths: &[usize]) -> Vec<(f64, Moments)> {
    let by_count = block.at_count.iter().enumerate();
    let all =
        by_count.flat_map(|(n, at_n)| paths.iter().map(move |&path| (n as f64, at_n.local[path])));
    all.filter(|(_, speeds)| speeds.count > 0.0).collect()
}

/// How the crowd divided between the paths at one N, in decorrelated frames.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub(crate) n: usize,
    pub(crate) frames: f64,
    /// The observed P(N_B | N), indexed by N_B.
    pub(crate) shares: Vec<f64>,
    pub(crate) mean_n_b: f64,
}

impl Split {
    /// The split at every N that was seen.
    pub(crate) fn all(block: &Block) -> impl Iterator<Item = Self> {
        block.splits.iter().map(|(&n, counts)| {
            let frames: f64 = counts.iter().sum();
            let shares = counts.iter().map(|count| count / frames).collect();
            Self { n, frames, shares, mean_n_b: pedway_model::mean(counts) / frames }
        })
    }

    /// The split at every N that was seen often enough for a mean.
    pub(crate) fn with_enough_frames(block: &Block) -> Vec<Self> {
        Self::all(block).filter(|split| split.frames >= MIN_FRAMES_AT_N).collect()
    }

    /// The standard error of the mean N_B.
    pub(crate) fn standard_error(&self) -> f64 {
        let squares =
            self.shares.iter().zip(0..).map(|(p, k)| p * (f64::from(k) - self.mean_n_b).powi(2));
        (squares.sum::<f64>() / (self.frames - 1.0).max(1.0)).sqrt()
    }
}

/// N*: the least N with one person or more on path B on average.
pub(crate) fn n_star(block: &Block) -> Option<usize> {
    pooled_means(block).find(|&[_, n_b]| n_b >= 1.0).map(|[n, _]| n.round() as usize)
}

/// The cause of there being no N*, and its remedy.
pub(crate) fn why_no_n_star(block: &Block) -> String {
    let n_max = block.splits.keys().last().copied().unwrap_or(0);
    match pooled_means(block).last() {
        Some([n, _]) if Split::all(block).all(|it| it.n as f64 <= n || it.mean_n_b < 1.0) => {
            format!(
                "path B holds less than one person on average in crowds of up to {n_max}; record larger ones"
            )
        }
        _ => format!(
            "crowds of up to {n_max} were seen, but in too few frames for a mean; record for longer"
        ),
    }
}

/// The mean N and N_B of each run of neighbouring sizes that has just enough frames for a mean.
fn pooled_means(block: &Block) -> impl Iterator<Item = [f64; 2]> {
    let mut sums = [0.0; 3];
    Split::all(block).filter_map(move |Split { n, frames, mean_n_b, .. }| {
        sums =
            [sums[0] + frames, sums[1] + frames * n as f64, sums[2] + (frames * mean_n_b).round()];
        let [frames, n, n_b] = (sums[0] >= MIN_FRAMES_AT_N).then(|| std::mem::take(&mut sums))?;
        Some([n / frames, n_b / frames])
    })
}

/// The share of flow lost against an even split, over `splits` together.
pub(crate) fn throughput_lost(diagram: Diagram, splits: &[Split]) -> Option<f64> {
    let (mut flow, mut ideal) = (0.0, 0.0);
    for Split { n, frames, shares, .. } in splits {
        let with_n_b = |n_b: usize| diagram.flow((n - n_b) as f64, n_b as f64);
        flow += frames * shares.iter().zip(0..).map(|(p, n_b)| p * with_n_b(n_b)).sum::<f64>();
        ideal += frames * with_n_b(n / 2);
    }
    (ideal > 0.0 && diagram.kappa > 0.0).then(|| (1.0 - flow / ideal).max(0.0))
}

/// The maximum-likelihood distribution of λ_p. The first bin also takes what the normal puts below
/// zero.
pub(crate) fn lambda_p(histogram: &Histogram) -> LambdaDistribution {
    let below = |lambda: LambdaDistribution, edge: usize| match edge {
        0 => 0.0,
        1..=Histogram::BINS => lambda.cdf(edge as f64 * Histogram::WIDTH),
        _ => 1.0,
    };
    let negative_log_likelihood = |lambda| {
        let share = |bin: usize| (below(lambda, bin + 1) - below(lambda, bin)).max(1e-12);
        -histogram.0.iter().zip(0..).map(|(count, bin)| count * share(bin).ln()).sum::<f64>()
    };
    let mean = (pedway_model::mean(&histogram.0) / histogram.total() + 0.5) * Histogram::WIDTH;
    LambdaDistribution { mu: 0.7 * mean, sigma: 0.25 * mean, beta: 0.3 * mean }
        .minimising(negative_log_likelihood)
}
