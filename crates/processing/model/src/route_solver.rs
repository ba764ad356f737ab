//! The split of one crowd between any number of routes, by the best method that is quick enough.

use pedway_core::site::Policy;

use crate::blocks::BlockSolver;
use crate::greedy::GreedySolver;
use crate::{Diagram, Solver};

/// The cost of the blocks doubles with each route.
const MAX_ROUTES_BY_BLOCKS: usize = 5;

/// A route whose λ is drawn below this takes everyone all the same.
const MIN_LAMBDA: f64 = 1e-3;

/// Finds the split of a crowd between routes. It keeps its buffers between crowds.
#[derive(Clone, Debug)]
pub struct RouteSolver {
    method: Method,
    lambdas: Vec<f64>,
    routes: Vec<usize>,
}

#[derive(Clone, Debug)]
enum Method {
    Fork(Solver),
    Blocks(BlockSolver),
    Greedy(GreedySolver),
}

impl RouteSolver {
    /// A solver for one or more routes with these diagrams.
    pub fn new(diagrams: Vec<Diagram>, policy: Policy) -> Self {
        let method = match diagrams[..] {
            [a, b] => Method::Fork(Solver::of_paths([a, b], policy)),
            _ if diagrams.len() <= MAX_ROUTES_BY_BLOCKS => {
                Method::Blocks(BlockSolver::new(diagrams, policy))
            }
            _ => Method::Greedy(GreedySolver::new(diagrams, policy)),
        };
        Self { method, lambdas: Vec::new(), routes: Vec::new() }
    }

    /// Who takes which route, if each seems as long as its λ says. It reorders the speed `offsets`,
    /// and returns the route of each.
    pub fn assign(&mut self, offsets: &mut [f64], lambdas: &[f64]) -> &[usize] {
        offsets.sort_unstable_by(f64::total_cmp);
        self.lambdas.clear();
        self.lambdas.extend(lambdas.iter().map(|lambda| lambda.max(MIN_LAMBDA)));
        self.routes.resize(offsets.len(), 0);
        match &mut self.method {
            Method::Fork(solver) => {
                let n_a = solver.split(offsets, lambdas[1] / self.lambdas[0]).0.len();
                self.routes[..n_a].fill(0);
                self.routes[n_a..].fill(1);
            }
            Method::Blocks(solver) => solver.assign(offsets, &self.lambdas, &mut self.routes),
            Method::Greedy(solver) => solver.assign(offsets, &self.lambdas, &mut self.routes),
        }
        &self.routes
    }

    /// As [`Self::assign`], for how many take each route.
    pub(crate) fn count(&mut self, offsets: &mut [f64], lambdas: &[f64], counts: &mut [usize]) {
        if let Method::Fork(solver) = &mut self.method {
            let n_b = solver.n_b(offsets, lambdas[1] / lambdas[0].max(MIN_LAMBDA));
            return counts.copy_from_slice(&[offsets.len() - n_b, n_b]);
        }
        counts.fill(0);
        self.assign(offsets, lambdas).iter().for_each(|&route| counts[route] += 1);
    }

    /// Whether the split is always the best one.
    pub(crate) fn is_exact(routes: usize, policy: Policy) -> bool {
        routes <= 2 || (routes <= MAX_ROUTES_BY_BLOCKS && policy == Policy::MinMax)
    }

    /// The most walkers that are solved one by one. It leaves time for some hundreds of draws.
    pub(crate) fn max_walkers(routes: usize) -> usize {
        match routes {
            3 => 80,
            4 => 56,
            5 => 36,
            _ => 100,
        }
    }

    /// The cost of one crowd, in units of about four nanoseconds.
    pub(crate) fn work(routes: usize, walkers: usize) -> usize {
        match routes {
            ..=2 => walkers * walkers,
            3..=MAX_ROUTES_BY_BLOCKS => (walkers + 4).pow(2) * routes * (4 + (1 << routes)) / 16,
            _ => (walkers + 4) * (routes + walkers / 4),
        }
    }
}
