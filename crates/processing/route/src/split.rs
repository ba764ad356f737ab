//! How many of those in view will take each route.
//!
//! Counting labels would be biased: three people who each take B with probability 0.4 are all
//! labelled A, yet one of them is likely to take B. So the probabilities are summed, and rounded
//! by largest remainder so that the counts add up to the people.

use serde::{Deserialize, Serialize};

/// A count that was rounded up stays so until another's remainder leads by this much.
const HYSTERESIS: f64 = 0.1;

/// The expected head count of each outcome: the site's routes and then "none of them".
#[derive(Serialize, Deserialize)]
pub(crate) struct Split {
    sums: Vec<f64>,
    counts: Vec<usize>,
    was_rounded_up: Vec<bool>,
    by_priority: Vec<usize>,
}

impl Split {
    pub(crate) fn new(outcomes: usize) -> Self {
        Self {
            sums: vec![0.0; outcomes],
            counts: vec![0; outcomes],
            was_rounded_up: vec![false; outcomes],
            by_priority: (0..outcomes).collect(),
        }
    }

    /// The count of each outcome, from each person's probabilities.
    pub(crate) fn update<'a>(&mut self, people: impl Iterator<Item = &'a [f64]>) -> &[usize] {
        let Self { sums, counts, was_rounded_up, by_priority } = self;
        sums.fill(0.0);
        let mut uncounted = 0;
        for probabilities in people {
            sums.iter_mut().zip(probabilities).for_each(|(sum, probability)| *sum += probability);
            uncounted += 1;
        }
        for (count, sum) in counts.iter_mut().zip(&*sums) {
            *count = *sum as usize;
            uncounted -= *count;
        }
        let priority = |at: usize| sums[at].fract() + HYSTERESIS * f64::from(was_rounded_up[at]);
        by_priority.sort_unstable_by(|&a, &b| priority(b).total_cmp(&priority(a)).then(a.cmp(&b)));
        for (rank, &outcome) in by_priority.iter().enumerate() {
            was_rounded_up[outcome] = rank < uncounted;
            counts[outcome] += usize::from(rank < uncounted);
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubts_add_up_to_a_person_and_the_count_does_not_waver() {
        let mut split = Split::new(3);
        let mut counts =
            |p_b: f64| split.update([[1.0 - p_b, p_b, 0.0].as_slice(); 3].into_iter()).to_vec();
        assert_eq!(counts(0.4), [2, 1, 0]);
        assert_eq!([counts(0.49), counts(0.51), counts(0.49)], [[2, 1, 0]; 3]);
        assert_eq!(counts(0.55), [1, 2, 0]);
    }
}
