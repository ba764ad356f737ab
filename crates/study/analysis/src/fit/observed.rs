//! How crowds of each size were seen to divide between a stream's routes.

use std::collections::BTreeMap;

use super::speeds::Speeds;

/// Larger crowds are pooled with their neighbours, in steps of this ratio.
const MAX_UNPOOLED_N: usize = 24;
const POOLING_RATIO: f64 = 1.08;

/// What was seen at one crowd size.
#[derive(Clone, Debug, Default)]
pub(super) struct AtSize {
    pub(super) frames: f64,
    /// How many of them are far enough apart to be unrelated, or 0 if that is unknown.
    pub(super) decorrelated: f64,
    /// For each route, the frames with each count. A table of means has none.
    pub(super) counts: Vec<Vec<f64>>,
    /// For each route, its count summed over the frames.
    pub(super) people: Vec<f64>,
}

/// What was seen in one block of time, or in one row of a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Observed {
    pub(super) sizes: BTreeMap<usize, AtSize>,
    pub(super) speeds: Speeds,
}

/// All that one stream is fitted to.
pub(super) struct Sample {
    pub(super) routes: usize,
    /// The parts that the bootstrap resamples.
    pub(super) blocks: Vec<Observed>,
    /// The sets of blocks that are left out in turn.
    pub(super) folds: Vec<Vec<usize>>,
    pub(super) total: Observed,
}

/// The size that stands for crowds of `n`.
pub(super) fn pooled(n: usize) -> usize {
    let steps = (n as f64 / MAX_UNPOOLED_N as f64).log(POOLING_RATIO).round();
    if steps > 0.0 {
        (MAX_UNPOOLED_N as f64 * POOLING_RATIO.powf(steps)).round() as usize
    } else {
        n.min(MAX_UNPOOLED_N)
    }
}

impl AtSize {
    pub(super) fn empty(n: usize, routes: usize) -> Self {
        Self {
            counts: vec![vec![0.0; n + 1]; routes],
            people: vec![0.0; routes],
            ..Self::default()
        }
    }

    /// Adds `frames` with these `counts`, which are scaled to this size if they are of another.
    pub(super) fn add(&mut self, counts: &[usize], frames: f64) {
        let n = self.counts[0].len() - 1;
        let scale = n as f64 / counts.iter().sum::<usize>() as f64;
        self.frames += frames;
        for (route, &count) in counts.iter().enumerate() {
            let count = count as f64 * scale;
            self.people[route] += frames * count;
            self.counts[route][(count as usize).min(n)] += frames * (1.0 - count.fract());
            self.counts[route][(count as usize + 1).min(n)] += frames * count.fract();
        }
    }

    pub(super) fn mean(&self, route: usize) -> f64 {
        self.people[route] / self.frames
    }

    /// The share of frames with each count on `route`, unless only means are known.
    pub(super) fn shares(&self, route: usize) -> Option<Vec<f64>> {
        Some(self.counts.get(route)?.iter().map(|frames| frames / self.frames).collect())
    }
}

impl Observed {
    pub(super) fn sum<'a>(blocks: impl IntoIterator<Item = &'a Self>) -> Self {
        let add = |sums: &mut [f64], parts: &[f64]| {
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
        };
        let mut total = Self::default();
        for block in blocks {
            total.speeds.extend(&block.speeds);
            for (&n, part) in &block.sizes {
                let merge = |sum: &mut AtSize| {
                    sum.frames += part.frames;
                    sum.decorrelated += part.decorrelated;
                    add(&mut sum.people, &part.people);
                    sum.counts.iter_mut().zip(&part.counts).for_each(|(sums, of)| add(sums, of));
                };
                total.sizes.entry(n).and_modify(merge).or_insert_with(|| part.clone());
            }
        }
        total
    }

    pub(super) fn frames(&self) -> f64 {
        self.sizes.values().map(|at| at.frames).sum()
    }

    /// The mean of `value` over the frames.
    pub(super) fn mean(&self, value: impl Fn(usize, &AtSize) -> f64) -> f64 {
        self.sizes.iter().map(|(&n, at)| at.frames * value(n, at)).sum::<f64>() / self.frames()
    }

    pub(super) fn mean_n(&self) -> f64 {
        self.mean(|n, _| n as f64)
    }

    /// The share of all who were counted that took `route`.
    pub(super) fn share(&self, route: usize) -> f64 {
        self.mean(|_, at| at.mean(route)) / self.mean_n()
    }
}

impl Sample {
    /// `fold_of` gives the fold of each block, by its index.
    pub(super) fn new(
        routes: usize,
        blocks: Vec<Observed>,
        fold_of: impl Fn(usize) -> usize,
    ) -> Self {
        let mut folds = BTreeMap::<usize, Vec<usize>>::new();
        (0..blocks.len()).for_each(|block| folds.entry(fold_of(block)).or_default().push(block));
        Self { routes, total: Observed::sum(&blocks), blocks, folds: folds.into_values().collect() }
    }

    /// The routes that are compared with a prediction. Of two, the second says all.
    pub(super) fn scored_routes(&self) -> std::ops::Range<usize> {
        usize::from(self.routes == 2)..self.routes
    }

    pub(super) fn has_only_means(&self) -> bool {
        self.total.sizes.values().all(|at| at.counts.is_empty())
    }

    /// Whether it comes from trajectories, and not from a table.
    pub(super) fn has_speeds(&self) -> bool {
        !self.total.speeds.is_empty()
    }
}
