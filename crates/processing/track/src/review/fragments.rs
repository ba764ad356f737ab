//! Links the detections that no track took into fragments. Most are nothing, but some are the
//! faint start of a track, or a whole pass that was too short or too faint to be confirmed.

use super::draft::{Draft, Row};
use super::motion::Motion;
use crate::geometry::distance_m;
use crate::parameters::Parameters;
use crate::report::Boundary;

/// A fragment that goes unseen for longer ends. It may still be joined to another.
const MAX_GAP_SECS: f64 = 0.15;
const FIT_SECS: f64 = 0.4;

/// A fragment takes a detection this near its prediction, and further while its speed is unknown.
const GATE_M: f64 = 0.13;
const GATE_SDS: f64 = 2.0;
const MAX_HEIGHT_CHANGE_M: f64 = 0.2;

/// Gives each of the `unclaimed` rows of `frame` to the nearest fragment, or starts one with it.
pub(super) fn link(
    drafts: &mut Vec<Draft>,
    frame: u64,
    unclaimed: &[Row],
    is_opening: bool,
    params: &Parameters,
) {
    let mut pairs = Vec::new();
    let is_open = |draft: &Draft| draft.tail.live_id.is_none() && draft.tail.ended.is_none();
    for (index, draft) in drafts.iter_mut().enumerate().filter(|(_, draft)| is_open(draft)) {
        let last = *draft.last();
        let recent = draft.seen(last.frame.saturating_sub(params.frames_in(FIT_SECS)), last.frame);
        let Some(motion) = Motion::fit(recent, params) else { continue };
        if frame - last.frame > params.frames_in(MAX_GAP_SECS) + 1 {
            draft.end(boundary_at(last.position_m, params));
            continue;
        }
        let unseen_secs = (frame - last.frame) as f64 * params.period_secs;
        let gate_m = GATE_M + GATE_SDS * motion.velocity_variance.sqrt() * unseen_secs;
        let predicted_m = motion.position_m(frame, params);
        for (candidate, Row { sample, .. }) in unclaimed.iter().enumerate() {
            let miss_m = distance_m(predicted_m, sample.position_m);
            let has_other_height = (sample.height_m - motion.height_m).abs() > MAX_HEIGHT_CHANGE_M;
            if miss_m < gate_m && !has_other_height {
                pairs.push((miss_m, index, candidate));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut is_taken = vec![false; unclaimed.len()];
    for (_, index, candidate) in pairs {
        if !is_taken[candidate] && drafts[index].last().frame < frame {
            is_taken[candidate] = true;
            drafts[index].push(unclaimed[candidate]);
        }
    }
    for (&row, _) in unclaimed.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken) {
        let began =
            if is_opening { Boundary::Cut } else { boundary_at(row.sample.position_m, params) };
        drafts.push(Draft::new(None, began, row));
    }
}

pub(super) fn boundary_at(position_m: [f64; 2], params: &Parameters) -> Boundary {
    if params.is_at_edge(position_m, 0.0) { Boundary::Edge } else { Boundary::MidArea }
}
