//! A first probability of each route: a multinomial logit that starts from geometry and learns online.
//!
//! A route scores by two kinds of feature. *Extrapolations* extend the walk to the edge in several
//! ways and ask how far each lands from the route's zone; their weights are shared by all routes
//! and places, and start at values that suit straight walking. *Grid features* have weights on a
//! coarse grid over the floor, per route, for being there and for the heading there; they start at
//! zero.

use glam::DVec2;
use serde::{Deserialize, Serialize};

use crate::Experience;
use crate::blend::softmax;
use crate::geometry::Geometry;
use crate::walker::WalkState;

/// A walk is extended along the flow, the present heading, the steady heading, and the line from
/// the entry point.
const EXTRAPOLATIONS: usize = 4;
const FIRST_EXTRAPOLATION_WEIGHTS: [f32; EXTRAPOLATIONS] = [0.1, 1.0, 0.7, 1.3];

/// An extrapolated exit misses by about this much, plus this share of the distance still to go.
const EXIT_SD_M: f64 = 0.08;
const EXIT_SD_PER_M: f64 = 0.15;
/// One wild extrapolation must not outweigh the others.
const MAX_EXIT_SDS: f64 = 3.0;

/// Someone slower than this is taken to be about to go with the flow.
const DRIFT_MPS: f64 = 0.1;

const NODE_SPACING_M: f64 = 0.7;
/// Bounds the memory at a large site, where the grid is coarser.
const MAX_NODES_PER_SIDE: usize = 24;
/// One node more than the grid has stands for the whole floor, and so learns first.
const EVERYWHERE_SHARE: f64 = 0.15;
/// Each node has a bias, and a weight for each component of the steady heading.
const GRID_FEATURES: usize = 3;
/// Headings differ by tenths of a radian; this brings them to the scale of the other evidence.
const HEADING_GAIN: f64 = 2.0;

/// The score of taking no route, against zero for a route that every extrapolation hits.
const NO_ROUTE_SCORE: f64 = -4.0;

const EXTRAPOLATION_LEARNING_RATE: f32 = 0.1;
const GRID_LEARNING_RATE: f32 = 0.4;
/// Keeps the first steps of a weight small when its gradients are.
const ADAGRAD_EPSILON: f32 = 0.02;
/// Old gradients fade over about a thousand walkers, so that learning never stops.
const ADAGRAD_DECAY: f32 = 0.999;

/// One piece of evidence: `value` times the weight at `weight` adds to the score of `outcome`.
struct Term {
    outcome: usize,
    weight: usize,
    value: f64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct RouteLogit {
    pub(crate) experience: Experience,
    nodes: [usize; 2],
    /// The number of outcomes: the routes, and one for taking none of them.
    outcomes: usize,
    #[serde(skip)]
    terms: Vec<Term>,
    probabilities: Vec<f64>,
    gradient: Vec<f32>,
}

impl RouteLogit {
    /// Experience of a site with another shape is of no use, and is dropped.
    pub(crate) fn new(geometry: &Geometry, mut experience: Experience) -> Self {
        let nodes = (geometry.area.size_m()).map(|side_m| {
            ((side_m / NODE_SPACING_M).round() as usize + 1).clamp(2, MAX_NODES_PER_SIDE)
        });
        let outcomes = geometry.routes() + 1;
        let count = EXTRAPOLATIONS + (nodes[0] * nodes[1] + 1) * outcomes * GRID_FEATURES;
        if (experience.weights.len(), experience.squared_gradients.len()) != (count, count) {
            let mut weights = FIRST_EXTRAPOLATION_WEIGHTS.to_vec();
            weights.resize(count, 0.0);
            experience = Experience {
                weights,
                squared_gradients: vec![0.0; count],
                ..Experience::default()
            };
        }
        let (terms, probabilities) = Default::default();
        Self { experience, nodes, outcomes, terms, probabilities, gradient: vec![0.0; count] }
    }

    /// Returns the softmax probability of each route, and last that of taking none.
    pub(crate) fn probabilities(&mut self, geometry: &Geometry, state: &WalkState) -> &[f64] {
        self.terms.clear();
        self.add_extrapolations(geometry, state);
        self.add_grid_features(geometry, state);
        let scores = &mut self.probabilities;
        scores.clear();
        scores.resize(self.outcomes - 1, 0.0);
        scores.push(if self.experience.has_seen_no_route { NO_ROUTE_SCORE } else { f64::MIN });
        for term in &self.terms {
            scores[term.outcome] += term.value * f64::from(self.experience.weights[term.weight]);
        }
        softmax(scores);
        scores
    }

    /// One step of gradient ascent on the likelihood of a whole walk that ended on `route`.
    pub(crate) fn learn(
        &mut self,
        geometry: &Geometry,
        history: &[WalkState],
        route: Option<usize>,
    ) {
        self.experience.has_seen_no_route |= route.is_none();
        let taken = route.unwrap_or(self.outcomes - 1);
        for state in history {
            self.probabilities(geometry, state);
            for term in &self.terms {
                let miss = f64::from(term.outcome == taken) - self.probabilities[term.outcome];
                self.gradient[term.weight] += (miss * term.value / history.len() as f64) as f32;
            }
        }
        let Experience { weights, squared_gradients, .. } = &mut self.experience;
        for (index, gradient) in self.gradient.iter_mut().map(std::mem::take).enumerate() {
            let rate = if index < EXTRAPOLATIONS {
                EXTRAPOLATION_LEARNING_RATE
            } else {
                GRID_LEARNING_RATE
            };
            squared_gradients[index] =
                ADAGRAD_DECAY * squared_gradients[index] + gradient * gradient;
            weights[index] += rate * gradient / (squared_gradients[index] + ADAGRAD_EPSILON).sqrt();
        }
    }

    fn add_extrapolations(&mut self, geometry: &Geometry, state: &WalkState) {
        let drift = geometry.flow * DRIFT_MPS;
        let headings: [DVec2; EXTRAPOLATIONS] = [
            geometry.flow,
            state.velocity_mps + drift,
            state.steady_velocity_mps + drift,
            state.walked_m(drift),
        ];
        for (weight, heading) in headings.into_iter().enumerate() {
            let exit_m = geometry.exit(state.position_m, heading);
            let sd_m = EXIT_SD_M + EXIT_SD_PER_M * exit_m.distance(state.position_m);
            let first = self.terms.len();
            let misses_m = geometry.zone_distances_m(exit_m).enumerate();
            self.terms.extend(misses_m.map(|(outcome, value)| Term { outcome, weight, value }));
            let terms = &mut self.terms[first..];
            let least_m = terms.iter().map(|term| term.value).fold(f64::INFINITY, f64::min);
            for term in terms {
                term.value = -((term.value - least_m) / sd_m).min(MAX_EXIT_SDS);
            }
        }
    }

    fn add_grid_features(&mut self, geometry: &Geometry, state: &WalkState) {
        let turn = (state.heading() - geometry.flow) * HEADING_GAIN;
        let features: [f64; GRID_FEATURES] = [1.0, turn.x, turn.y];
        let everywhere = (self.nodes[0] * self.nodes[1], EVERYWHERE_SHARE);
        for (node, share) in
            self.nodes_around(geometry, state.position_m).into_iter().chain([everywhere])
        {
            for outcome in 0..self.outcomes {
                let first = EXTRAPOLATIONS + (node * self.outcomes + outcome) * GRID_FEATURES;
                self.terms.extend((0..GRID_FEATURES).map(|feature| Term {
                    outcome,
                    weight: first + feature,
                    value: share * features[feature],
                }));
            }
        }
    }

    /// The four nodes round a point, with their bilinear shares.
    fn nodes_around(&self, geometry: &Geometry, point: DVec2) -> [(usize, f64); 4] {
        let place = |[low, high]: [f64; 2], at: f64, nodes: usize| {
            let steps = ((at - low) / (high - low)).clamp(0.0, 1.0) * (nodes - 1) as f64;
            let node = (steps as usize).min(nodes - 2);
            [(node, 1.0 - (steps - node as f64)), (node + 1, steps - node as f64)]
        };
        let columns = place(geometry.area.x, point.x, self.nodes[0]);
        let rows = place(geometry.area.y, point.y, self.nodes[1]);
        std::array::from_fn(|corner| {
            let ((column, x_share), (row, y_share)) = (columns[corner % 2], rows[corner / 2]);
            (row * self.nodes[0] + column, x_share * y_share)
        })
    }
}
