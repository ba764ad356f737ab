//! A split between many routes: from the slowest to the fastest, each person takes the route that
//! adds least to the crowd's cost. That is exact if all walk alike, and otherwise near.

use pedway_core::site::Policy;

use crate::Diagram;

#[derive(Clone, Debug)]
pub(crate) struct GreedySolver {
    diagrams: Vec<Diagram>,
    policy: Policy,
    loads: Vec<Load>,
}

/// Those who are on one route so far.
#[derive(Clone, Debug, Default)]
struct Load {
    offsets: Vec<f64>,
    /// What one more person would add to the sum of their times, before λ.
    delay: f64,
}

impl GreedySolver {
    pub(crate) fn new(diagrams: Vec<Diagram>, policy: Policy) -> Self {
        Self { loads: vec![Load::default(); diagrams.len()], diagrams, policy }
    }

    /// Writes the route of each of the people with these `sorted` offsets.
    pub(crate) fn assign(&mut self, sorted: &[f64], lambdas: &[f64], routes: &mut [usize]) {
        for load in &mut self.loads {
            load.offsets.clear();
            load.delay = 0.0;
        }
        for (&offset, route) in sorted.iter().zip(routes) {
            let costs =
                lambdas.iter().enumerate().map(|(it, lambda)| lambda * self.cost(it, offset));
            *route = costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0);
            let (diagram, load) = (self.diagrams[*route], &mut self.loads[*route]);
            load.offsets.push(offset);
            let n = load.offsets.len() as f64;
            let delay =
                |&it: &f64| diagram.speed(n + 1.0, it).recip() - diagram.speed(n, it).recip();
            load.delay = load.offsets.iter().map(delay).sum();
        }
    }

    fn cost(&self, route: usize, offset: f64) -> f64 {
        let Load { offsets, delay } = &self.loads[route];
        let time = |offset| self.diagrams[route].speed(offsets.len() as f64 + 1.0, offset).recip();
        match self.policy {
            Policy::Sum => delay + time(offset),
            Policy::MinMax => time(offsets.first().copied().unwrap_or(offset)),
        }
    }
}
