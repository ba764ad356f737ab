//! The Levenberg-Marquardt method, on the gaps between predicted and observed cumulative
//! distributions. Their sum of squares is the ranked probability score but for a constant. Where
//! only means are known, it is on those.
//!
//! Changes are in units of each parameter's step.

use std::collections::BTreeMap;

use pedway_core::linear::solve_normal_equations;
use pedway_model::mean;

use super::family::{Chances, Family, Parameter, Precision, Role};
use super::observed::{AtSize, Observed, Sample};

const MAX_ITERATIONS: usize = 16;

/// A refit to most of the same data keeps the derivatives, and takes at most this many steps.
const REFIT_STEPS: usize = 3;

/// They are tried in turn until a step improves the fit.
const DAMPINGS: [f64; 4] = [1e-4, 1e-2, 0.3, 5.0];

/// A search ends with a change this small, and never makes one larger than the other.
const MIN_CHANGE: f64 = 0.05;
const MAX_CHANGE: f64 = 6.0;

/// For each crowd size, the numbers that are compared.
type Features = BTreeMap<usize, Vec<f64>>;

/// A family at some values, with its derivatives there.
pub(super) struct Linearised {
    pub(super) values: Vec<f64>,
    parameters: Vec<Parameter>,
    features: Features,
    /// For each parameter that is not fixed: its place, and the change of the features in one step.
    slopes: Vec<(usize, Features)>,
    /// For each size, the products of those slopes with each other.
    products: BTreeMap<usize, Vec<Vec<f64>>>,
}

/// The normal equations of some data, each row with its right side last. They add up over blocks.
#[derive(Clone)]
pub(super) struct Equations(Vec<Vec<f64>>);

impl Equations {
    pub(super) fn plus(mut self, other: &Self) -> Self {
        let others = other.0.iter().flatten();
        self.0.iter_mut().flatten().zip(others).for_each(|(sum, other)| *sum += other);
        self
    }
}

/// Finds the values that fit all of `sample` best.
pub(super) fn fit(family: &dyn Family, sample: &Sample) -> Linearised {
    let mut values: Vec<f64> = family.parameters().iter().map(|it| it.start).collect();
    for _ in 0..MAX_ITERATIONS {
        let here = Linearised::new(family, sample, values, &[Role::Free]);
        let next = here.improved(family, sample, &sample.total, &here.values, &here.features);
        values = next.map_or_else(|| here.values.clone(), |(values, _)| values);
        if here.largest_change(&here.values, &values) < MIN_CHANGE {
            break;
        }
    }
    Linearised::new(family, sample, values, &[Role::Free, Role::Measured])
}

impl Linearised {
    fn new(family: &dyn Family, sample: &Sample, values: Vec<f64>, roles: &[Role]) -> Self {
        let parameters = family.parameters().to_vec();
        let slope = |place: usize| {
            let (parameter, mut moved) = (parameters[place], values.clone());
            let [(low, mut slope), (high, above)] = [-1.0, 1.0].map(|way| {
                moved[place] = parameter.clamped(values[place] + way * parameter.step);
                (moved[place], features(family, sample, &moved))
            });
            for (below, above) in slope.values_mut().flatten().zip(above.values().flatten()) {
                *below = (above - *below) * parameter.step / (high - low);
            }
            (place, slope)
        };
        let (features, slopes): (_, Vec<_>) = std::thread::scope(|scope| {
            let places = (0..values.len()).filter(|&it| roles.contains(&parameters[it].role));
            let threads: Vec<_> = places.map(|place| scope.spawn(move || slope(place))).collect();
            let slopes =
                threads.into_iter().map(|it| it.join().expect("predicting does not panic"));
            (features(family, sample, &values), slopes.collect())
        });
        let products_at = |n: &usize| {
            let row = |one: &Features| slopes.iter().map(|(_, it)| dot(&one[n], &it[n])).collect();
            (*n, slopes.iter().map(|(_, one)| row(one)).collect())
        };
        let products = features.keys().map(products_at).collect();
        Self { values, parameters, features, slopes, products }
    }

    /// The values that fit `data` best, which are most of those that these values were fitted to.
    pub(super) fn refit(&self, family: &dyn Family, sample: &Sample, data: &Observed) -> Vec<f64> {
        let mut values = self.values.clone();
        family.measure(&mut values, &data.speeds);
        let mut at = match values == self.values {
            true => self.features.clone(),
            false => features(family, sample, &values),
        };
        for _ in 0..REFIT_STEPS {
            let Some(next) = self.improved(family, sample, data, &values, &at) else { break };
            let change = self.largest_change(&values, &next.0);
            (values, at) = next;
            if change < MIN_CHANGE {
                break;
            }
        }
        values
    }

    /// The normal equations of `data` at these values.
    pub(super) fn equations(&self, sample: &Sample, data: &Observed) -> Equations {
        self.equations_at(sample, data, &self.features)
    }

    /// The change of every value that solves `equations`, once the measured ones have moved to
    /// those of `measured`. No range holds it back.
    pub(super) fn linear_change(&self, equations: &Equations, measured: &[f64]) -> Vec<f64> {
        let mut change: Vec<f64> = measured.iter().zip(&self.values).map(|(a, b)| a - b).collect();
        self.solve(equations, &self.free_rows(), 1e-9, &mut change);
        change
    }

    /// Whether the parameter at `place` is fitted, and yet no prediction depends on it.
    pub(super) fn is_idle(&self, place: usize) -> bool {
        let slope = self.slopes.iter().find(|it| it.0 == place && self.is_free(place));
        slope.is_some_and(|(_, slope)| slope.values().flatten().all(|it| it.abs() < 1e-12))
    }

    /// The mean count on the last route at each size, at nearby `values`.
    pub(super) fn last_means(&self, sample: &Sample, values: &[f64]) -> Vec<(usize, f64)> {
        let mean_at = |(&n, features): (&usize, &Vec<f64>)| {
            let last = |of: &[f64]| of[of.len().saturating_sub(n)..].iter().sum::<f64>();
            let changes = self.slopes.iter().map(|(place, slope)| {
                last(&slope[&n]) * (values[*place] - self.values[*place])
                    / self.parameters[*place].step
            });
            let sum = last(features) + changes.sum::<f64>();
            (n, if sample.has_only_means() { sum } else { n as f64 - sum })
        };
        self.features.iter().map(mean_at).collect()
    }

    /// Values near `from`, which gives the features `at`, that fit `data` better.
    fn improved(
        &self,
        family: &dyn Family,
        sample: &Sample,
        data: &Observed,
        from: &[f64],
        at: &Features,
    ) -> Option<(Vec<f64>, Features)> {
        let (equations, to_beat) = (self.equations_at(sample, data, at), loss(sample, data, at));
        let steps = DAMPINGS.into_iter().map(|damping| self.stepped(&equations, from, damping));
        steps.take_while(|to| self.largest_change(from, to) > MIN_CHANGE / 4.0).find_map(|values| {
            let features = features(family, sample, &values);
            (loss(sample, data, &features) < to_beat).then_some((values, features))
        })
    }

    /// One step within the ranges. A value that would leave the end of its range stays out of it.
    fn stepped(&self, equations: &Equations, from: &[f64], damping: f64) -> Vec<f64> {
        let mut rows = self.free_rows();
        loop {
            let mut change = vec![0.0; from.len()];
            self.solve(equations, &rows, damping, &mut change);
            let shrink =
                (self.largest_change(&change, &vec![0.0; from.len()]) / MAX_CHANGE).max(1.0);
            let to =
                |place: usize| self.parameters[place].clamped(from[place] + change[place] / shrink);
            let is_held = |place: usize| change[place] != 0.0 && to(place) == from[place];
            let Some(held) = rows.iter().position(|&row| is_held(self.slopes[row].0)) else {
                return (0..from.len()).map(to).collect();
            };
            rows.remove(held);
        }
    }

    /// Fills in the `change` of the parameters in `rows`, given that of the others.
    fn solve(&self, equations: &Equations, rows: &[usize], damping: f64, change: &mut [f64]) {
        let Equations(all) = equations;
        let step = |row: usize| self.parameters[self.slopes[row].0].step;
        let given: Vec<f64> =
            (0..all.len()).map(|row| change[self.slopes[row].0] / step(row)).collect();
        let largest = rows.iter().map(|&row| all[row][row]).fold(f64::MIN_POSITIVE, f64::max);
        let of_row = |(index, &row): (usize, &usize)| {
            let mut terms: Vec<f64> = rows.iter().map(|&column| all[row][column]).collect();
            terms[index] += damping * (terms[index] + 0.01 * largest);
            terms.push(all[row][all.len()] - dot(&all[row], &given));
            terms
        };
        let solved =
            solve_normal_equations(&mut Vec::from_iter(rows.iter().enumerate().map(of_row)));
        for (&row, steps) in rows.iter().zip(solved) {
            change[self.slopes[row].0] = if steps.is_finite() { steps * step(row) } else { 0.0 };
        }
    }

    fn equations_at(&self, sample: &Sample, data: &Observed, at: &Features) -> Equations {
        let mut rows = vec![vec![0.0; self.slopes.len() + 1]; self.slopes.len()];
        for (n, seen) in &data.sizes {
            let gaps = gaps(sample, seen, &at[n]);
            for ((row, products), (_, slope)) in
                rows.iter_mut().zip(&self.products[n]).zip(&self.slopes)
            {
                let terms = products.iter().copied().chain([dot(&slope[n], &gaps)]);
                row.iter_mut().zip(terms).for_each(|(sum, term)| *sum += seen.frames * term);
            }
        }
        Equations(rows)
    }

    fn is_free(&self, place: usize) -> bool {
        self.parameters[place].role == Role::Free
    }

    fn free_rows(&self) -> Vec<usize> {
        (0..self.slopes.len()).filter(|&row| self.is_free(self.slopes[row].0)).collect()
    }

    fn largest_change(&self, from: &[f64], to: &[f64]) -> f64 {
        let changes = from.iter().zip(to).zip(&self.parameters);
        changes.map(|((from, to), it)| (to - from).abs() / it.step).fold(0.0, f64::max)
    }
}

fn features(family: &dyn Family, sample: &Sample, values: &[f64]) -> Features {
    pedway_core::cancel::checkpoint();
    let predict = family.predictor(values, Precision::Search);
    let of_chances = |chances: Chances| {
        let routes = chances[sample.scored_routes()].iter();
        match sample.has_only_means() {
            true => routes.map(|it| mean(it)).collect(),
            false => routes.flat_map(|it| cumulative(it)).collect(),
        }
    };
    sample.total.sizes.keys().map(|&n| (n, of_chances(predict(n)))).collect()
}

/// What was seen, less what is predicted.
fn gaps(sample: &Sample, seen: &AtSize, predicted: &[f64]) -> Vec<f64> {
    let of_route = |route| match seen.shares(route) {
        Some(shares) => cumulative(&shares).collect(),
        None => vec![seen.mean(route)],
    };
    sample.scored_routes().flat_map(of_route).zip(predicted).map(|(a, b)| a - b).collect()
}

fn loss(sample: &Sample, data: &Observed, at: &Features) -> f64 {
    data.mean(|n, seen| gaps(sample, seen, &at[&n]).iter().map(|gap| gap * gap).sum())
}

/// The running sums of `chances`, but for the last, which is always 1.
pub(super) fn cumulative(chances: &[f64]) -> impl Iterator<Item = f64> {
    chances[..chances.len() - 1].iter().scan(0.0, |sum, chance| {
        *sum += chance;
        Some(*sum)
    })
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}
