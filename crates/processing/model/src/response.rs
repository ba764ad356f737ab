//! The split as a function of λ, tabulated once so that thousands of distributions can be tried.

use crate::crowds::CrowdSampler;
use crate::{LambdaDistribution, Model};

/// Equal steps of ln λ between all on B and all on A.
const CELLS: usize = 192;

/// λ from 1/30 to 30 is told apart.
const MAX_LOG_LAMBDA: f64 = 3.4;

/// With λ anywhere between two edges, this share of crowds sends `n_b` to path B.
#[derive(Clone, Copy, Debug)]
struct SplitShare {
    edges: [usize; 2],
    n_b: usize,
    share: f64,
}

/// P(N_B | N, λ) for some crowd sizes, at one diagram, spread of speeds and policy.
#[derive(Clone, Debug)]
pub struct Response {
    /// The cells span ln λ from minus this to this.
    log_range: f64,
    sizes: Vec<(usize, Vec<SplitShare>)>,
}

impl Response {
    /// Tabulates `model`, whose own λ plays no part, for crowds of these `sizes`.
    pub fn new(model: &Model, sizes: &[usize]) -> Self {
        let mut largest =
            CrowdSampler::new(&(*model).into(), sizes.iter().copied().max().unwrap_or(0));
        let mut log_range = 0.02f64;
        while log_range < MAX_LOG_LAMBDA
            && (0..16).any(|_| largest.next_counts(&[1.0, log_range.exp()])[1] > 0)
        {
            log_range *= 1.25;
        }
        let sizes = sizes.iter().map(|&n| (n, split_shares(model, n, log_range))).collect();
        Self { log_range, sizes }
    }

    /// P(N_B | N) for each size, if λ follows `lambda`.
    ///
    /// A steeper diagram needs a larger λ for the same split, and to first order ln λ grows in
    /// proportion to κ / v. A `steepness` other than 1 uses that to stand in for a nearby diagram.
    pub fn distributions(&self, lambda: LambdaDistribution, steepness: f64) -> Vec<Vec<f64>> {
        let below: [f64; CELLS + 1] = std::array::from_fn(|edge| match edge {
            0 => 0.0,
            CELLS => 1.0,
            _ => lambda.cdf(lambda_at(edge as f64, self.log_range * steepness)),
        });
        let distribution = |(n, split_shares): &(usize, Vec<SplitShare>)| {
            let mut of_n_b = vec![0.0; n + 1];
            for &SplitShare { edges: [from, to], n_b, share } in split_shares {
                of_n_b[n_b] += share * (below[to] - below[from]).max(0.0);
            }
            of_n_b
        };
        self.sizes.iter().map(distribution).collect()
    }

    /// The least and the greatest λ that the table tells from those beyond.
    pub fn lambda_range(&self) -> [f64; 2] {
        [0, CELLS].map(|edge| lambda_at(edge as f64, self.log_range))
    }
}

fn lambda_at(edge: f64, log_range: f64) -> f64 {
    (log_range * (2.0 * edge / CELLS as f64 - 1.0)).exp()
}

fn split_shares(model: &Model, n: usize, log_range: f64) -> Vec<SplitShare> {
    let draws = (2 * model.draws(n) / CELLS).clamp(8, 48);
    let (mut crowds, mut split_shares) =
        (CrowdSampler::new(&(*model).into(), n), Vec::<SplitShare>::new());
    for cell in 0..CELLS {
        let within = |draw: usize| cell as f64 + (draw as f64 + 0.5) / draws as f64;
        let mut drawn: Vec<usize> = (0..draws)
            .map(|draw| crowds.next_counts(&[1.0, lambda_at(within(draw), log_range)])[1])
            .collect();
        drawn.sort_unstable();
        for alike in drawn.chunk_by(PartialEq::eq) {
            let (n_b, share) = (alike[0], alike.len() as f64 / draws as f64);
            match split_shares.last_mut() {
                Some(last) if (last.n_b, last.share) == (n_b, share) && last.edges[1] == cell => {
                    last.edges[1] += 1;
                }
                _ => split_shares.push(SplitShare { edges: [cell, cell + 1], n_b, share }),
            }
        }
    }
    split_shares
}
