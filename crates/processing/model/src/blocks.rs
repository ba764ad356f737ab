//! The split between a few routes, by dynamic programming over blocks of people.
//!
//! With people sorted by speed, each route takes one contiguous block. Under min-max some best split
//! has that form, so the result is exact. Under the sum it is very nearly so.

use std::ops::Range;

use pedway_core::site::Policy;

use crate::Diagram;
use crate::solver::TIE_TOLERANCE;

#[derive(Clone, Debug)]
pub(crate) struct BlockSolver {
    diagrams: Vec<Diagram>,
    policy: Policy,
    /// The number of places at which a block can begin or end, which is one more than the people.
    cuts: usize,
    /// By route, end and start: the cost of that block on that route.
    block_costs: Vec<f64>,
    /// By set of routes and `end`: the least cost of the slowest `end` people on those routes.
    least: Vec<f64>,
    sums: Vec<f64>,
}

struct Block {
    route: usize,
    people: Range<usize>,
    cost: f64,
}

impl BlockSolver {
    pub(crate) fn new(diagrams: Vec<Diagram>, policy: Policy) -> Self {
        let (block_costs, least, sums) = Default::default();
        Self { diagrams, policy, cuts: 0, block_costs, least, sums }
    }

    /// Writes the route of each of the people with these `sorted` offsets.
    pub(crate) fn assign(&mut self, sorted: &[f64], lambdas: &[f64], routes: &mut [usize]) {
        let mut set = (1 << self.diagrams.len()) - 1;
        if self.policy == Policy::Sum {
            return self
                .best_blocks(sorted, lambdas, set)
                .into_iter()
                .for_each(|it| routes[it.people].fill(it.route));
        }
        // Only the slowest block decides, so many splits are best. The rest are solved again without
        // it, which leaves no route favoured by its number.
        let (mut people, mut offsets) = (Vec::from_iter(0..sorted.len()), sorted.to_vec());
        while !people.is_empty() {
            let blocks = self.best_blocks(&offsets, lambdas, set).into_iter();
            let Some(slowest) = blocks.max_by(|a, b| a.cost.total_cmp(&b.cost)) else { break };
            offsets.drain(slowest.people.clone());
            people.drain(slowest.people).for_each(|person| routes[person] = slowest.route);
            set ^= 1 << slowest.route;
        }
    }

    /// The best split of people with these `sorted` offsets between the routes in `all`.
    fn best_blocks(&mut self, sorted: &[f64], lambdas: &[f64], all: usize) -> Vec<Block> {
        self.tabulate_blocks(sorted, lambdas, all);
        self.least.resize(all * self.cuts, 0.0);
        for set in (1..all).filter(|set| set & all == *set) {
            for end in 0..=sorted.len() {
                let costs = members(set).map(|route| self.least_with_last(set, route, end));
                self.least[set * self.cuts + end] = costs.fold(f64::INFINITY, f64::min);
            }
        }
        let (mut blocks, mut set, mut end) = (Vec::new(), all, sorted.len());
        while set > 0 {
            let (route, start) = self.last_block(set, end);
            blocks.push(Block {
                route,
                people: start..end,
                cost: self.parts(set, route, end)[1][start],
            });
            (set, end) = (set ^ 1 << route, start);
        }
        blocks
    }

    fn tabulate_blocks(&mut self, sorted: &[f64], lambdas: &[f64], set: usize) {
        let cuts = sorted.len() + 1;
        self.cuts = cuts;
        self.block_costs.resize(self.diagrams.len() * cuts * cuts, 0.0);
        for route in members(set) {
            let (diagram, lambda) = (self.diagrams[route], lambdas[route]);
            let costs = &mut self.block_costs[route * cuts * cuts..][..cuts * cuts];
            for size in 0..cuts {
                let time = |&offset: &f64| lambda / diagram.speed(size as f64, offset);
                let blocks = costs[size * cuts..].iter_mut().step_by(cuts + 1);
                if size == 0 {
                    blocks.for_each(|cost| *cost = 0.0);
                } else if self.policy == Policy::MinMax {
                    blocks.zip(sorted).for_each(|(cost, slowest)| *cost = time(slowest));
                } else {
                    self.sums.clear();
                    self.sums.extend(sorted.iter().map(time));
                    let mut sum: f64 = self.sums[..size - 1].iter().sum();
                    for (cost, times) in blocks.zip(self.sums.windows(size)) {
                        *cost = sum + times[size - 1];
                        sum = *cost - times[0];
                    }
                }
            }
        }
    }

    /// For each start of a last block that is on `route` and runs to `end`: the least cost of those
    /// before it on the rest of `set`, and the cost of the block.
    fn parts(&self, set: usize, route: usize, end: usize) -> [&[f64]; 2] {
        [
            &self.least[(set ^ 1 << route) * self.cuts..][..=end],
            &self.block_costs[(route * self.cuts + end) * self.cuts..][..=end],
        ]
    }

    fn least_with_last(&self, set: usize, route: usize, end: usize) -> f64 {
        let [before, block] = self.parts(set, route, end);
        if set.count_ones() == 1 {
            return block[0];
        }
        let costs = before.iter().zip(block).map(|(&before, &block)| self.joined(before, block));
        costs.fold(f64::INFINITY, |least, cost| if cost < least { cost } else { least })
    }

    /// The route and the start of the last block in the best split. Ties go to the earlier routes.
    fn last_block(&self, set: usize, end: usize) -> (usize, usize) {
        let (mut best, mut least) = ((set.ilog2() as usize, 0), f64::INFINITY);
        for route in members(set).rev().filter(|_| set.count_ones() > 1) {
            let [before, block] = self.parts(set, route, end);
            for start in (0..=end).rev() {
                let cost = self.joined(before[start], block[start]);
                if cost * (1.0 + TIE_TOLERANCE) < least {
                    (best, least) = ((route, start), cost);
                }
            }
        }
        best
    }

    fn joined(&self, one: f64, other: f64) -> f64 {
        match self.policy {
            Policy::Sum => one + other,
            Policy::MinMax if one > other => one,
            Policy::MinMax => other,
        }
    }
}

/// The routes in a set that has one bit for each.
fn members(set: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..=set.ilog2() as usize).filter(move |route| set >> route & 1 == 1)
}
