//! Which frames are scored, and who in them.

use std::collections::BTreeMap;

use crate::assignment::{candidate_pairs, optimal_matches};
use crate::{Observation, Scoring};

/// The true and the found rows of one frame.
#[derive(Default)]
pub(crate) struct FrameRows<'a> {
    pub(crate) truth: Vec<&'a Observation>,
    pub(crate) found: Vec<&'a Observation>,
}

/// The frames to score, and how many found rows lie in other frames.
pub(crate) fn by_frame<'a>(
    truth: &'a [Observation],
    found: &'a [Observation],
    scoring: &Scoring,
) -> (BTreeMap<u64, FrameRows<'a>>, u64) {
    let mut frames = BTreeMap::<u64, FrameRows>::new();
    for person in truth {
        frames.entry(person.frame).or_default().truth.push(person);
    }
    let mut unlabelled = 0;
    for head in found {
        if scoring.all_frames || frames.contains_key(&head.frame) {
            frames.entry(head.frame).or_default().found.push(head);
        } else {
            unlabelled += 1;
        }
    }
    (frames, unlabelled)
}

impl FrameRows<'_> {
    /// Leaves out those who are outside the area or so near its edge that a small error decides
    /// whether they are reported. A found head that matches someone goes by where they truly are.
    pub(crate) fn without_edge(&self, scoring: &Scoring) -> Self {
        let counts = |row: &Observation| {
            let [x_m, y_m] = row.position_m;
            scoring.site.is_none_or(|site| site.area.depth_inside_m(x_m, y_m) >= scoring.edge_m)
        };
        let mut judged_as = self.found.clone();
        for pair in optimal_matches(&candidate_pairs(&self.truth, &self.found, scoring.radius_m)) {
            judged_as[pair.found] = self.truth[pair.truth];
        }
        let found = self.found.iter().zip(judged_as).filter(|(_, place)| counts(place));
        Self {
            truth: self.truth.iter().copied().filter(|person| counts(person)).collect(),
            found: found.map(|(&head, _)| head).collect(),
        }
    }
}
