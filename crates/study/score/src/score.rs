//! All the scores of one result.

use std::collections::BTreeMap;

use crate::frames::{FrameRows, by_frame};
use crate::identity::IdentityMatcher;
use crate::report::{IdentityScores, KindScores, Scores, ratio};
use crate::routes::{final_routes, live_count};
use crate::{Observation, Scoring};

/// Scores `found` against `truth`. Both may be in any order.
pub fn score(truth: &[Observation], found: &[Observation], scoring: &Scoring) -> Scores {
    let (whole_frames, unlabelled_rows) = by_frame(truth, found, scoring);
    let frames: Vec<FrameRows> =
        whole_frames.values().map(|frame| frame.without_edge(scoring)).collect();
    let mut identities = IdentityMatcher::default();
    let (mut all, mut kinds) = (MatchCounts::default(), BTreeMap::<&str, MatchCounts>::new());
    for frame in &frames {
        let mut errors_m = vec![None; frame.truth.len()];
        for pair in identities.match_frame(frame, scoring.radius_m) {
            errors_m[pair.truth] = Some(pair.distance_m);
        }
        for (person, error_m) in frame.truth.iter().zip(errors_m) {
            all.add(error_m);
            if let Some(kind) = &person.kind {
                kinds.entry(kind).or_default().add(error_m);
            }
        }
    }
    let found_rows = frames.iter().map(|frame| frame.found.len() as u64).sum::<u64>();
    let (misses, false_positives) = (all.truth_rows - all.matches, found_rows - all.matches);
    let has_ids = truth.iter().chain(found).all(|row| row.id.is_some());
    let faults = misses + false_positives + identities.switches;
    let KindScores { truth_rows, recall, position_error_m } = all.scores();
    Scores {
        radius_m: scoring.radius_m,
        edge_m: scoring.site.map(|_| scoring.edge_m),
        frames: frames.len() as u64,
        unlabelled_rows,
        truth_rows,
        found_rows,
        misses,
        false_positives,
        precision: ratio(all.matches as f64, found_rows),
        recall,
        position_error_m,
        identity: has_ids.then(|| IdentityScores {
            mota: ratio(faults as f64, truth_rows).map(|share| 1.0 - share),
            idf1: ratio(2.0 * identities.id_true_positives() as f64, truth_rows + found_rows),
            id_switches: identities.switches,
        }),
        routes: final_routes(&frames, &identities.overlaps),
        live_n_b: (scoring.site.zip(scoring.live_n_b))
            .and_then(|(site, live_n_b)| live_count(&whole_frames, site, live_n_b)),
        kinds: kinds.into_iter().map(|(kind, counts)| (kind.to_owned(), counts.scores())).collect(),
    }
}

/// The matches among a set of true rows, and their summed error.
#[derive(Default)]
struct MatchCounts {
    truth_rows: u64,
    matches: u64,
    error_sum_m: f64,
}

impl MatchCounts {
    fn add(&mut self, error_m: Option<f64>) {
        self.truth_rows += 1;
        self.matches += u64::from(error_m.is_some());
        self.error_sum_m += error_m.unwrap_or(0.0);
    }

    fn scores(&self) -> KindScores {
        KindScores {
            truth_rows: self.truth_rows,
            recall: ratio(self.matches as f64, self.truth_rows),
            position_error_m: ratio(self.error_sum_m, self.matches),
        }
    }
}
