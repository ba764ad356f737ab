//! Data association: a gate round each track's prediction, a cost for each head in it, and the
//! cheapest assignment.
//!
//! A cost is minus the logarithm of how much likelier the link is than its alternative, that the
//! track was missed and the head is new. So only a negative cost makes a link.
//!
//! The gate is narrow, since one position says little about whose head it is. A head that turns
//! up outside it starts a track, which may [rejoin](crate::rejoin) once its velocity is known.

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use pedway_core::Detection;
use sprs::CsMatView;

use crate::assign::Assigner;
use crate::geometry::distance_m;
use crate::kalman::huber;
use crate::parameters::Parameters;
use crate::track::Track;

/// The gate's radius is this many times the spread of the prediction, within these bounds.
const GATE_SDS: f64 = 3.5;
const GATE_M: [f64; 2] = [0.25, 0.4];
/// After one sighting the speed is unknown and may be a cyclist's, so the gate gets a margin.
const FIRST_GATE_MARGIN_M: f64 = 0.2;
const MAX_FIRST_GATE_M: f64 = 1.2;
/// The upper bound gives way to a head that jitters.
const MAX_GATE_NOISE_SDS: f64 = 5.25;
/// At a low frame rate the gate must still hold one step of a fast walker.
const MIN_GATE_SPEED_MPS: f64 = 3.0;

/// No crowd puts more plausible heads in one gate; a heap of bad detections might.
const MAX_CANDIDATES: usize = 16;

/// The alternative: one miss in 15, and 0.1 new heads per m² and frame, as at a busy entrance.
const ALTERNATIVE_COST: f64 = 5.0;
/// The longer a track is unseen, the likelier it is gone.
const UNSEEN_COST_PER_SEC: f64 = 2.0;
const WEAK_COST: f64 = 3.0;

/// A head's height about its mean: the bob of walking, and the sensor.
pub(crate) const HEIGHT_SD_M: f64 = 0.04;
/// People do stoop and raise their arms, so height can tip a choice but not forbid a link.
const MAX_HEIGHT_COST: f64 = 4.0;

/// What a link of an unconfirmed track is worth, against one of a confirmed track.
const TENTATIVE_WEIGHT: f64 = 0.7;
/// In a dense crowd, one that is faster than this is more likely hopping from head to head.
const FAST_TENTATIVE_MPS: f64 = 3.0;
const FAST_TENTATIVE_WEIGHT: f64 = 0.2;

/// The head that was assigned to one track.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) head: usize,
    /// The distance from that head to the nearest in the gate that an older track took.
    pub(crate) to_older_m: f64,
}

#[derive(Default)]
pub(crate) struct Linker {
    positions_m: Vec<[f64; 2]>,
    candidates: Vec<(usize, f64)>,
    // The cost matrix in compressed rows: a row per track and a column per head.
    row_starts: Vec<usize>,
    columns: Vec<usize>,
    costs: Vec<f64>,
    assigner: Assigner,
    is_taken: Vec<bool>,
    links: Vec<Option<Link>>,
}

impl Linker {
    /// Links `tracks`, oldest first and predicted to `frame`, with `heads`.
    pub(crate) fn link(
        &mut self,
        frame: u64,
        tracks: &[Track],
        heads: &[Detection],
        params: &Parameters,
    ) {
        self.links.clear();
        self.is_taken.clear();
        self.is_taken.resize(heads.len(), false);
        if tracks.is_empty() || heads.is_empty() {
            return;
        }
        self.fill_costs(frame, tracks, heads, params);
        let shape = (tracks.len(), heads.len());
        let costs = CsMatView::new(shape, &self.row_starts, &self.columns, &self.costs);
        for (&head, gate) in self.assigner.solve(costs).iter().zip(costs.outer_iterator()) {
            self.links.push(head.map(|head| {
                let to_older_m = (gate.indices().iter().filter(|&&other| self.is_taken[other]))
                    .map(|&other| distance_m(self.positions_m[other], self.positions_m[head]))
                    .fold(f64::INFINITY, f64::min);
                self.is_taken[head] = true;
                Link { head, to_older_m }
            }));
        }
    }

    pub(crate) fn link_of(&self, track: usize) -> Option<Link> {
        self.links.get(track).copied().flatten()
    }

    pub(crate) fn is_taken(&self, head: usize) -> bool {
        self.is_taken[head]
    }

    fn fill_costs(
        &mut self,
        frame: u64,
        tracks: &[Track],
        heads: &[Detection],
        params: &Parameters,
    ) {
        self.positions_m.clear();
        self.positions_m.extend(heads.iter().map(|head| [head.x_m, head.y_m]));
        let tree = ImmutableKdTree::<f64, 2>::new_from_slice(&self.positions_m)
            .expect("the heads of one frame can be numbered in 32 bits");
        self.columns.clear();
        self.costs.clear();
        self.row_starts.clear();
        self.row_starts.push(0);
        for track in tracks {
            let gate_m = gate_m(track, params);
            self.candidates.clear();
            let query = tree.query(&track.filter.position_m);
            query.within::<SquaredEuclidean<f64>>(gate_m * gate_m).unsorted().visit(|found| {
                let head = found.item as usize;
                self.candidates.extend(cost(frame, track, &heads[head], params).map(|c| (head, c)));
            });
            self.append_row();
        }
    }

    fn append_row(&mut self) {
        if self.candidates.len() > MAX_CANDIDATES {
            self.candidates.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            self.candidates.truncate(MAX_CANDIDATES);
        }
        self.candidates.sort_unstable_by_key(|&(head, _)| head);
        self.columns.extend(self.candidates.iter().map(|&(head, _)| head));
        self.costs.extend(self.candidates.iter().map(|&(_, cost)| cost));
        self.row_starts.push(self.columns.len());
    }
}

fn gate_m(track: &Track, params: &Parameters) -> f64 {
    let spread_m = GATE_SDS * track.filter.innovation_sd_m();
    let (gate_m, widest_m) = match track.sightings() {
        [_] => (FIRST_GATE_MARGIN_M + spread_m, MAX_FIRST_GATE_M),
        _ => (GATE_M[0].max(spread_m), GATE_M[1]),
    };
    let noisy_m = MAX_GATE_NOISE_SDS * track.filter.noise_m();
    gate_m.min(widest_m.max(noisy_m).max(MIN_GATE_SPEED_MPS * params.period_secs))
}

/// Returns the cost of a link, or `None` if the track may not take this head at all.
fn cost(frame: u64, track: &Track, head: &Detection, params: &Parameters) -> Option<f64> {
    let (is_weak, missed) = (head.score < params.strong_score, track.missed_before(frame));
    let weight = match track.is_confirmed() {
        true => (missed <= params.max_gap_frames).then_some(1.0)?,
        false if is_weak => return None,
        false if track.filter.speed_mps() > FAST_TENTATIVE_MPS => FAST_TENTATIVE_WEIGHT,
        false => TENTATIVE_WEIGHT,
    };
    let seen_m = [head.x_m, head.y_m];
    let mut cost = track.filter.negative_log_likelihood(seen_m) - ALTERNATIVE_COST;
    let height_sds = (head.height_m - track.height_m).abs() / HEIGHT_SD_M;
    if height_sds.is_finite() {
        cost += huber(height_sds).min(MAX_HEIGHT_COST);
    }
    if is_weak {
        cost += WEAK_COST;
    }
    let unseen_secs = missed as f64 * params.period_secs;
    Some(weight * (cost + UNSEEN_COST_PER_SEC * unseen_secs.min(1.0)))
}
