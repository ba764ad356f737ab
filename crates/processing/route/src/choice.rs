//! The probability of each route: a multinomial logit that starts from geometry and learns the
//! site's habits.
//!
//! A route scores by two kinds of evidence. *Guesses* extend the walk to the edge in several ways
//! and ask how far each lands from the route's zone; their weights are shared by all routes and
//! places, and start at values that suit straight walking. *Habits* are weights on a coarse grid
//! over the floor, per route, for being there and for the heading there; they start at zero.

use glam::DVec2;
use serde::{Deserialize, Serialize};

use crate::floor::Floor;
use crate::walker::Moment;

/// Along the flow, the present heading, the steady heading, and the line from the entry point.
const GUESSES: usize = 4;
const FIRST_GUESS_WEIGHTS: [f32; GUESSES] = [0.1, 1.0, 0.7, 1.3];

/// A guess misses by about this much, plus this share of the distance still to go.
const GUESS_SD_M: f64 = 0.08;
const GUESS_SD_PER_M: f64 = 0.15;
/// A wild guess must not silence the others.
const MAX_GUESS_SDS: f64 = 3.0;

/// Someone slower than this is taken to be about to go with the flow.
const DRIFT_MPS: f64 = 0.1;

/// The line from the entry point is drawn to this far ahead, so that a newcomer has one too.
const LEAD_SECS: f64 = 0.3;

const NODE_SPACING_M: f64 = 0.7;
/// Bounds the memory at a large site, where the grid is coarser.
const MAX_NODES_PER_SIDE: usize = 24;
/// One node more than the grid has stands for the whole floor, and so learns first.
const EVERYWHERE_SHARE: f64 = 0.15;
/// Being there, and the two components of the steady heading.
const HABITS: usize = 3;
/// Below this speed a heading is mostly noise, and counts for less.
const AMBLE_MPS: f64 = 0.3;
/// Headings differ by tenths of a radian; this brings them to the scale of the other evidence.
const HEADING_GAIN: f64 = 2.0;

/// The score of taking no route, against zero for a route that every guess hits.
const NO_ROUTE_SCORE: f64 = -4.0;

const GUESS_RATE: f32 = 0.1;
const HABIT_RATE: f32 = 0.4;
/// Keeps the first steps of a weight small when its gradients are.
const CAUTION: f32 = 0.02;
/// Old gradients fade over about a thousand walkers, so that learning never stops.
const FADE: f32 = 0.999;

/// What has been learnt from earlier walkers at one site. Its size is set by the site alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Experience {
    weights: Vec<f32>,
    /// For each weight, its faded sum of squared gradients, as in AdaGrad.
    energies: Vec<f32>,
    has_seen_no_route: bool,
}

/// One piece of evidence: `value` times the weight at `weight` adds to the score of `outcome`.
struct Term {
    outcome: usize,
    weight: usize,
    value: f64,
}

pub(crate) struct Chooser {
    pub(crate) experience: Experience,
    nodes: [usize; 2],
    /// The routes, and then none of them.
    outcomes: usize,
    terms: Vec<Term>,
    probabilities: Vec<f64>,
    gradient: Vec<f32>,
}

impl Chooser {
    /// Experience of a site with another shape is of no use, and is dropped.
    pub(crate) fn new(floor: &Floor, mut experience: Experience) -> Self {
        let nodes = (floor.area.size_m()).map(|side_m| {
            ((side_m / NODE_SPACING_M).round() as usize + 1).clamp(2, MAX_NODES_PER_SIDE)
        });
        let outcomes = floor.routes() + 1;
        let count = GUESSES + (nodes[0] * nodes[1] + 1) * outcomes * HABITS;
        if (experience.weights.len(), experience.energies.len()) != (count, count) {
            let mut weights = FIRST_GUESS_WEIGHTS.to_vec();
            weights.resize(count, 0.0);
            experience =
                Experience { weights, energies: vec![0.0; count], has_seen_no_route: false };
        }
        let (terms, probabilities) = Default::default();
        Self { experience, nodes, outcomes, terms, probabilities, gradient: vec![0.0; count] }
    }

    /// Of each route, and then of none.
    pub(crate) fn probabilities(&mut self, floor: &Floor, moment: &Moment) -> &[f64] {
        self.terms.clear();
        self.add_guesses(floor, moment);
        self.add_habits(floor, moment);
        let scores = &mut self.probabilities;
        scores.clear();
        scores.resize(self.outcomes - 1, 0.0);
        scores.push(if self.experience.has_seen_no_route { NO_ROUTE_SCORE } else { f64::MIN });
        for term in &self.terms {
            scores[term.outcome] += term.value * f64::from(self.experience.weights[term.weight]);
        }
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        scores.iter_mut().for_each(|score| *score = (*score - best).exp());
        let total: f64 = scores.iter().sum();
        scores.iter_mut().for_each(|score| *score /= total);
        scores
    }

    /// One step of gradient ascent on the likelihood of a whole walk that ended on `route`.
    pub(crate) fn learn(&mut self, floor: &Floor, moments: &[Moment], route: Option<usize>) {
        self.experience.has_seen_no_route |= route.is_none();
        let taken = route.unwrap_or(self.outcomes - 1);
        for moment in moments {
            self.probabilities(floor, moment);
            for term in &self.terms {
                let miss = f64::from(term.outcome == taken) - self.probabilities[term.outcome];
                self.gradient[term.weight] += (miss * term.value / moments.len() as f64) as f32;
            }
        }
        let Experience { weights, energies, .. } = &mut self.experience;
        for (index, gradient) in self.gradient.iter_mut().map(std::mem::take).enumerate() {
            let rate = if index < GUESSES { GUESS_RATE } else { HABIT_RATE };
            energies[index] = FADE * energies[index] + gradient * gradient;
            weights[index] += rate * gradient / (energies[index] + CAUTION).sqrt();
        }
    }

    fn add_guesses(&mut self, floor: &Floor, moment: &Moment) {
        let drift = floor.flow * DRIFT_MPS;
        let walked_m = moment.position_m - moment.origin_m;
        let headings: [DVec2; GUESSES] = [
            floor.flow,
            moment.velocity_mps + drift,
            moment.steady_velocity_mps + drift,
            walked_m + LEAD_SECS * (moment.steady_velocity_mps + drift),
        ];
        for (weight, heading) in headings.into_iter().enumerate() {
            let exit_m = floor.exit(moment.position_m, heading);
            let sd_m = GUESS_SD_M + GUESS_SD_PER_M * exit_m.distance(moment.position_m);
            let first = self.terms.len();
            let misses_m = floor.zone_distances_m(exit_m).enumerate();
            self.terms.extend(misses_m.map(|(outcome, value)| Term { outcome, weight, value }));
            let terms = &mut self.terms[first..];
            let least_m = terms.iter().map(|term| term.value).fold(f64::INFINITY, f64::min);
            for term in terms {
                term.value = -((term.value - least_m) / sd_m).min(MAX_GUESS_SDS);
            }
        }
    }

    fn add_habits(&mut self, floor: &Floor, moment: &Moment) {
        let steady = moment.steady_velocity_mps;
        let turn = (steady / steady.length().max(AMBLE_MPS) - floor.flow) * HEADING_GAIN;
        let habits: [f64; HABITS] = [1.0, turn.x, turn.y];
        let everywhere = (self.nodes[0] * self.nodes[1], EVERYWHERE_SHARE);
        for (node, share) in
            self.nodes_around(floor, moment.position_m).into_iter().chain([everywhere])
        {
            for outcome in 0..self.outcomes {
                let first = GUESSES + (node * self.outcomes + outcome) * HABITS;
                self.terms.extend((0..HABITS).map(|habit| Term {
                    outcome,
                    weight: first + habit,
                    value: share * habits[habit],
                }));
            }
        }
    }

    /// The four nodes round a point, with their bilinear shares.
    fn nodes_around(&self, floor: &Floor, point: DVec2) -> [(usize, f64); 4] {
        let place = |[low, high]: [f64; 2], at: f64, nodes: usize| {
            let steps = ((at - low) / (high - low)).clamp(0.0, 1.0) * (nodes - 1) as f64;
            let node = (steps as usize).min(nodes - 2);
            [(node, 1.0 - (steps - node as f64)), (node + 1, steps - node as f64)]
        };
        let columns = place(floor.area.x, point.x, self.nodes[0]);
        let rows = place(floor.area.y, point.y, self.nodes[1]);
        std::array::from_fn(|corner| {
            let ((column, x_share), (row, y_share)) = (columns[corner % 2], rows[corner / 2]);
            (row * self.nodes[0] + column, x_share * y_share)
        })
    }
}
