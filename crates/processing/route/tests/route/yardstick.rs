//! The classifier that live routes must beat: the mean route of the 50 nearest samples from walks
//! that have ended, over position and twice the velocity of the last 0.75 s.

use std::collections::BTreeMap;

use pedway_core::Site;
use pedway_route::route_at;

const NEIGHBOURS: usize = 50;
const VELOCITY_SECS: f64 = 0.75;
pub(crate) const SAMPLE_SECS: f64 = 0.25;

/// With fewer samples, people are labelled by where they are.
const MIN_SAMPLES: usize = 250;

pub(crate) struct Yardstick<'a> {
    site: &'a Site,
    paths: BTreeMap<u64, Vec<[f64; 2]>>,
    samples: Vec<([f64; 4], Option<usize>)>,
}

impl<'a> Yardstick<'a> {
    pub(crate) fn new(site: &'a Site) -> Self {
        Self { site, paths: BTreeMap::new(), samples: Vec::new() }
    }

    pub(crate) fn see(&mut self, id: u64, position_m: [f64; 2]) {
        self.paths.entry(id).or_default().push(position_m);
    }

    pub(crate) fn learn(&mut self, id: u64, route: Option<usize>) {
        let path = self.paths.remove(&id).unwrap_or_default();
        for end in (0..path.len()).step_by((SAMPLE_SECS * self.site.fps).round() as usize) {
            self.samples.push((self.features(&path[..=end]), route));
        }
    }

    /// The chance of each route for someone in view.
    pub(crate) fn predict(&self, id: u64) -> Vec<f64> {
        let (now, mut chances) =
            (self.features(&self.paths[&id]), vec![0.0; self.site.routes.len()]);
        if self.samples.len() < MIN_SAMPLES {
            route_at(self.site, [now[0], now[1]]).into_iter().for_each(|it| chances[it] = 1.0);
            return chances;
        }
        let squared = |other: [f64; 4]| (0..4).map(|i| (other[i] - now[i]).powi(2)).sum::<f64>();
        let mut near: Vec<_> = self.samples.iter().map(|it| (squared(it.0), it.1)).collect();
        near.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
        for route in near[..NEIGHBOURS].iter().filter_map(|it| it.1) {
            chances[route] += 1.0 / NEIGHBOURS as f64;
        }
        chances
    }

    fn features(&self, path: &[[f64; 2]]) -> [f64; 4] {
        let back = ((VELOCITY_SECS * self.site.fps).round() as usize).min(path.len() - 1);
        let [[x0, y0], [x, y]] = [path[path.len() - 1 - back], path[path.len() - 1]];
        let gain = 2.0 * self.site.fps / back.max(1) as f64;
        [x, y, gain * (x - x0), gain * (y - y0)]
    }
}

/// The three ways to count people from their chances: summed, summed and rounded, and by label.
pub(crate) fn counts(chances: &[Vec<f64>], routes: usize) -> [Vec<f64>; 3] {
    let sums: Vec<f64> = (0..routes).map(|it| chances.iter().map(|of| of[it]).sum()).collect();
    let mut labels = vec![0.0; routes];
    for of_person in chances {
        let best = (0..routes).max_by(|&a, &b| of_person[a].total_cmp(&of_person[b])).unwrap();
        labels[best] += f64::from(of_person[best] > 0.0);
    }
    [sums.iter().map(|sum| sum.round()).collect(), sums, labels]
}
