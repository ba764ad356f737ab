//! What the herding variant adds to the full one.

use pedway_core::site::HerdingSettings;

use crate::LambdaDistribution;

/// The default adds nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Herding {
    tail_decay: f64,
    follow_share: f64,
    pair_share: f64,
}

impl From<HerdingSettings> for Herding {
    fn from(HerdingSettings { tail_decay, follow_share, pair_share, .. }: HerdingSettings) -> Self {
        Self { tail_decay, follow_share, pair_share }
    }
}

impl Herding {
    /// λ in a crowd of `n`.
    pub(crate) fn lambda_at(self, lambda: LambdaDistribution, n: usize) -> LambdaDistribution {
        let further = n as f64 - HerdingSettings::REFERENCE_N as f64;
        let beta = lambda.beta * (-self.tail_decay * further).exp();
        // A scale this small changes nothing, and would soon be too small to divide by.
        LambdaDistribution { beta: if beta < 1e-12 { 0.0 } else { beta }, ..lambda }
    }

    /// Gives `visit` each split that may come of the best split `counts`, with its chance. `main`
    /// is the route that seems shortest. `counts` are left in no useful state.
    pub(crate) fn outcomes(
        self,
        counts: &mut [usize],
        main: usize,
        mut visit: impl FnMut(&[usize], f64),
    ) {
        let may_part = |counts: &[usize], route: usize| {
            route != main && counts[route] % 2 == 1 && counts[main] > 0
        };
        let parting = (0..counts.len()).filter(|&route| may_part(counts, route)).count();
        let choosing = 1.0 - self.follow_share;
        let rejoining = if parting > 0 { choosing * self.pair_share } else { 0.0 };
        visit(counts, choosing - rejoining);

        for route in 0..counts.len() {
            if rejoining == 0.0 || !may_part(counts, route) {
                continue;
            }
            // Either of the pair may be the one who gives way.
            for [from, to] in [[main, route], [route, main]] {
                (counts[from], counts[to]) = (counts[from] - 1, counts[to] + 1);
                visit(counts, rejoining / (2 * parting) as f64);
                (counts[from], counts[to]) = (counts[from] + 1, counts[to] - 1);
            }
        }
        if self.follow_share > 0.0 {
            let n = counts.iter_mut().map(std::mem::take).sum();
            counts[main] = n;
            visit(counts, self.follow_share);
        }
    }
}
