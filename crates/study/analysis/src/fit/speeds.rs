//! The velocity diagram of a stream, from whole crowds.

use std::collections::BTreeMap;

use crate::estimate::SpeedFit;
use crate::moments::Moments;

/// Sums over everyone on one route, whose speed is v among n people on it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OnRoute {
    v: Moments,
    n: f64,
    n_squared: f64,
    n_times_v: f64,
}

impl OnRoute {
    pub(super) fn add(&mut self, n: usize, speed_m_per_s: f64) {
        let n = n as f64;
        self.v.add(speed_m_per_s);
        self.n += n;
        self.n_squared += n * n;
        self.n_times_v += n * speed_m_per_s;
    }
}

/// The sums for each crowd size and route.
#[derive(Clone, Debug, Default)]
pub(super) struct Speeds(BTreeMap<usize, Vec<OnRoute>>);

impl Speeds {
    pub(super) fn at(&mut self, n: usize, routes: usize) -> &mut [OnRoute] {
        self.0.entry(n).or_insert_with(|| vec![OnRoute::default(); routes])
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn extend(&mut self, other: &Self) {
        for (&n, parts) in &other.0 {
            for (sum, part) in self.at(n, parts.len()).iter_mut().zip(parts) {
                sum.v += part.v;
                sum.n += part.n;
                sum.n_squared += part.n_squared;
                sum.n_times_v += part.n_times_v;
            }
        }
    }

    /// As [`SpeedFit::by_crowd_size`], where each route's κ is its scale times the one fitted.
    pub(super) fn fit(&self, kappa_scales: &[f64]) -> Option<SpeedFit> {
        let of_size = |routes: &Vec<OnRoute>| {
            let (mut speeds, mut crowding) = (Moments::default(), 0.0);
            for (route, scale) in routes.iter().zip(kappa_scales) {
                speeds += route.v;
                crowding += scale * route.n;
            }
            (speeds.count > 0.0).then(|| (crowding / speeds.count, speeds))
        };
        let line = SpeedFit::through(&Vec::from_iter(self.0.values().filter_map(of_size)), &[])?;
        let (mut squares, mut count) = (0.0, 0.0);
        for (route, scale) in self.0.values().flat_map(|routes| routes.iter().zip(kappa_scales)) {
            let kappa = line.kappa * scale;
            squares += route.v.squares_about(line.v0)
                + kappa * (2.0 * (route.n_times_v - line.v0 * route.n) + kappa * route.n_squared);
            count += route.v.count;
        }
        Some(SpeedFit { sigma: (squares.max(0.0) / count).sqrt(), ..line })
    }
}
