//! The probability of each outcome: a conditional logit on its cues, learnt by online Newton steps.
//!
//! It learns from the cues as they were before each walk ended, so it trusts each as far as it has
//! truly predicted. That is what keeps the probabilities calibrated.

use pedway_core::linear::solve_normal_equations;
use serde::{Deserialize, Serialize};

use crate::cues::{CUES, Cues, PRIORS};

/// The moments of one walk are much alike, and count as this many observations.
const OBSERVATIONS_PER_WALK: f64 = 3.0;

/// What was learnt fades over about 500 walks, so that learning never stops.
const DECAY: f64 = 0.998;

/// The outcome that came true adds at least this much curvature, so that one surprise cannot throw
/// the weights far.
const MIN_CURVATURE: f64 = 0.1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Blend {
    weights: [f32; CUES],
    /// The Fisher information of the walks so far.
    information: [[f32; CUES]; CUES],
}

impl Default for Blend {
    fn default() -> Self {
        Self { weights: PRIORS.map(|[mean, _]| mean), information: Default::default() }
    }
}

impl Blend {
    pub(crate) fn is_new(&self) -> bool {
        *self == Self::default()
    }

    /// The probability of each outcome that has `cues`.
    pub(crate) fn probabilities(&self, cues: &[Cues]) -> Vec<f64> {
        let score = |cues: &Cues| {
            cues.iter().zip(self.weights).map(|(cue, weight)| f64::from(cue * weight)).sum()
        };
        let mut scores: Vec<f64> = cues.iter().map(score).collect();
        softmax(&mut scores);
        scores
    }

    /// Learns from the `moments` of a walk that ended in `outcome`.
    pub(crate) fn learn(&mut self, moments: &[&[Cues]], outcome: usize) {
        let share = OBSERVATIONS_PER_WALK / moments.len() as f64;
        let mut rows = self.information.map(|row| {
            std::array::from_fn::<_, { CUES + 1 }, _>(|it| {
                row.get(it).map_or(0.0, |&it| DECAY * f64::from(it))
            })
        });
        for cues in moments {
            let chances = self.probabilities(cues);
            let mean =
                |cue: usize| cues.iter().zip(&chances).map(|(it, p)| f64::from(it[cue]) * p).sum();
            let means: [f64; CUES] = std::array::from_fn(mean);
            for (index, (cues, chance)) in cues.iter().zip(&chances).enumerate() {
                let gaps: [f64; CUES] =
                    std::array::from_fn(|cue| f64::from(cues[cue]) - means[cue]);
                let is_taken = f64::from(index == outcome);
                let curvature = chance + MIN_CURVATURE * is_taken * (1.0 - chance);
                for (row, gap) in rows.iter_mut().zip(gaps) {
                    let terms = gaps.iter().map(|other| curvature * other).chain([is_taken]);
                    row.iter_mut().zip(terms).for_each(|(sum, term)| *sum += share * gap * term);
                }
            }
        }
        self.information = rows.map(|row| std::array::from_fn(|cue| row[cue] as f32));
        for (cue, [_, deviation]) in PRIORS.into_iter().enumerate() {
            rows[cue][cue] += f64::from(deviation).powi(-2);
        }
        let steps = solve_normal_equations(&mut rows);
        self.weights.iter_mut().zip(steps).for_each(|(weight, step)| *weight += step as f32);
    }
}

/// Turns scores into probabilities.
pub(crate) fn softmax(scores: &mut [f64]) {
    let best = scores.iter().copied().fold(f64::MIN, f64::max);
    scores.iter_mut().for_each(|score| *score = (*score - best).exp());
    let total: f64 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}
