//! All the scores of one result.

use std::collections::BTreeMap;

use pedway_core::Site;

use crate::frames::{Frame, by_frame};
use crate::identity::Identities;
use crate::report::{IdentityScores, KindScores, Scores};
use crate::routes::{final_routes, live_count};

/// A head in one frame, true or found.
#[derive(Clone, Debug, PartialEq)]
pub struct Sighting {
    /// The frame set's number.
    pub frame: u64,
    /// `None` for a detection. An id occurs at most once in a frame.
    pub id: Option<u64>,
    /// World x and y.
    pub position_m: [f64; 2],
    /// The name of the final route.
    pub route: Option<String>,
    /// What sort of true person this is, such as `child`.
    pub kind: Option<String>,
}

impl Sighting {
    /// With no route or kind.
    pub fn new(frame: u64, id: Option<u64>, position_m: [f64; 2]) -> Self {
        Self { frame, id, position_m, route: None, kind: None }
    }
}

/// How to score.
#[derive(Clone, Copy, Debug)]
pub struct Scoring<'a> {
    /// A found head matches a true one up to this far away.
    pub radius_m: f64,
    /// Gives the area and the zones. Without it everyone counts.
    pub site: Option<&'a Site>,
    /// People count only when they are at least this far inside the area.
    pub edge_m: f64,
    /// Whether a frame with no truth is known to be empty. Otherwise it is not scored.
    pub all_frames: bool,
    /// `n_b_live` by frame.
    pub live_n_b: Option<&'a BTreeMap<u64, u64>>,
}

impl Default for Scoring<'_> {
    fn default() -> Self {
        Self { radius_m: 0.2, site: None, edge_m: 0.1, all_frames: false, live_n_b: None }
    }
}

/// Scores `found` against `truth`. Both may be in any order.
pub fn score(truth: &[Sighting], found: &[Sighting], scoring: &Scoring) -> Scores {
    let (whole_frames, unlabelled_rows) = by_frame(truth, found, scoring);
    let frames: Vec<Frame> =
        whole_frames.values().map(|frame| frame.without_edge(scoring)).collect();
    let mut identities = Identities::default();
    let (mut all, mut kinds) = (Finds::default(), BTreeMap::<&str, Finds>::new());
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
            idf1: ratio(2.0 * identities.agreeing_rows() as f64, truth_rows + found_rows),
            id_switches: identities.switches,
        }),
        routes: final_routes(&frames, &identities.overlaps),
        live_n_b: (scoring.site.zip(scoring.live_n_b))
            .and_then(|(site, live_n_b)| live_count(&whole_frames, site, live_n_b)),
        kinds: kinds.into_iter().map(|(kind, finds)| (kind.to_owned(), finds.scores())).collect(),
    }
}

/// `None` where there is nothing to divide by.
pub(crate) fn ratio(sum: f64, count: u64) -> Option<f64> {
    (count > 0).then(|| sum / count as f64)
}

/// How a set of true rows fared.
#[derive(Default)]
struct Finds {
    truth_rows: u64,
    matches: u64,
    error_sum_m: f64,
}

impl Finds {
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
