//! What the model expects of every route of a site, solved once for each crowd size.

use std::sync::{Arc, OnceLock};

use pedway_core::Site;
use pedway_core::limits::MAX_PEOPLE;

use crate::{Expectation, RouteExpectation, StreamModel};

/// Sizes are solved ahead for this many people more or fewer, which takes a crowd some seconds.
const SIZES_AHEAD: usize = 12;

/// A cache of every route's expectation. Clones share it, so one thread can
/// [solve ahead](Self::solve_ahead) of another. No answer depends on what was asked before.
///
/// `counts` are always the number of people on each of the site's routes.
#[derive(Clone, Debug)]
pub struct SiteExpectations {
    streams: Vec<Arc<SizeTable>>,
    /// The site's first two routes, as if there were no others.
    fork: Option<Arc<SizeTable>>,
}

#[derive(Debug)]
struct SizeTable {
    /// Indices into the site's routes.
    routes: Vec<usize>,
    model: StreamModel,
    by_size: Vec<OnceLock<Vec<RouteExpectation>>>,
}

impl SiteExpectations {
    /// Makes an empty cache.
    pub fn new(site: &Site) -> Self {
        let streams: Vec<_> = (site.streams().into_iter())
            .map(|stream| SizeTable::new(StreamModel::new(&stream), stream.routes))
            .collect();
        let within = |stream: &Arc<SizeTable>| {
            let [a, b] = [0, 1].map(|route| stream.routes.iter().position(|&it| it == route));
            let (a, b) = a.zip(b)?;
            Some(match stream.routes.len() {
                2 => Arc::clone(stream),
                _ => SizeTable::new(stream.model.clone().with_only(&[a, b]), vec![0, 1]),
            })
        };
        let unnamed = || {
            let model = StreamModel::of_variant(&site.model, 2, site.model.model_variant());
            (site.has_model() && site.model.routes.is_empty())
                .then(|| SizeTable::new(model, vec![0, 1]))
        };
        Self { fork: streams.iter().find_map(within).or_else(unnamed), streams }
    }

    /// Each route's expectation, given how many are in its stream. A route in no stream has none.
    pub fn of_routes(&self, counts: &[usize]) -> Vec<Option<RouteExpectation>> {
        let mut expectations = vec![None; counts.len()];
        for stream in &self.streams {
            for (&route, &expected) in stream.routes.iter().zip(stream.at(stream.n(counts))) {
                if let Some(place) = expectations.get_mut(route) {
                    *place = Some(expected);
                }
            }
        }
        expectations
    }

    /// How those on the first two routes should divide between them. There is no answer if the site
    /// has fewer routes, or names streams that part the two.
    pub fn of_fork(&self, counts: &[usize]) -> Option<Expectation> {
        let fork = self.fork.as_ref().filter(|_| counts.len() >= 2)?;
        let routes = fork.at(fork.n(counts));
        // A stream may name B first.
        Some(Expectation::of_paths(routes[fork.routes[0]], routes[fork.routes[1]]))
    }

    /// Solves the sizes near those of `counts`, the nearest first.
    pub fn solve_ahead(&self, counts: &[usize]) {
        for step in 0..=SIZES_AHEAD {
            for table in self.streams.iter().chain(&self.fork) {
                let n = table.n(counts);
                table.at(n + step);
                table.at(n.saturating_sub(step));
            }
        }
    }

    /// Whether the answers for `counts` need no solving.
    pub fn is_solved(&self, counts: &[usize]) -> bool {
        self.streams.iter().chain(&self.fork).all(|it| it.by_size[it.n(counts)].get().is_some())
    }
}

impl SizeTable {
    fn new(model: StreamModel, routes: Vec<usize>) -> Arc<Self> {
        Arc::new(Self { routes, model, by_size: vec![OnceLock::new(); MAX_PEOPLE + 1] })
    }

    fn n(&self, counts: &[usize]) -> usize {
        self.routes.iter().filter_map(|&route| counts.get(route)).sum::<usize>().min(MAX_PEOPLE)
    }

    fn at(&self, n: usize) -> &[RouteExpectation] {
        let n = n.min(MAX_PEOPLE);
        self.by_size[n].get_or_init(|| self.model.expectations(n))
    }
}
