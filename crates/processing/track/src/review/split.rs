//! Parts a track that went from someone who left to someone who entered at the same place.

use super::draft::{Draft, Tail};
use super::fragments::boundary_at;
use super::motion::Motion;
use super::swap::WINDOW_SECS;
use crate::geometry::distance_m;
use crate::parameters::Parameters;

/// Nobody who walks this fast, beyond what noise explains, comes back as fast a moment later.
const WALKING_MPS: f64 = 0.4;
const MAX_TURN_SECS: f64 = 0.8;
const ERROR_SDS: f64 = 3.5;

/// A step that is this much longer than a brisk walker's is as doubtful as a gap.
const JUMP_M: f64 = 0.15;
const BRISK_MPS: f64 = 2.0;

/// Splits each track that jumps or goes unseen after `frame`, and comes back walking the other way.
pub(super) fn revise(drafts: &mut Vec<Draft>, frame: u64, params: &Parameters) {
    for index in 0..drafts.len() {
        if let Some((back, was)) = reversal(&drafts[index], frame, params) {
            let older = &mut drafts[index];
            let first = older.first().frame;
            let rows = older.rows.split_off((back - first) as usize);
            older.rows.truncate((frame + 1 - first) as usize);
            let began = boundary_at(rows[0].sample.position_m, params);
            let left =
                Tail { live_id: None, ended: None, summary: None, velocity_mps: was.velocity_mps };
            let tail = std::mem::replace(&mut older.tail, left);
            older.end(boundary_at(older.last().position_m, params));
            let newer = Draft::new(None, began, rows[0]);
            drafts.push(Draft { rows, tail, ..newer });
        }
    }
}

/// The frame in which a draft comes back reversed, and how it walked until `frame`.
fn reversal(draft: &Draft, frame: u64, params: &Parameters) -> Option<(u64, Motion)> {
    let (here, next) = (draft.row_in(frame)?, draft.row_in(frame + 1)?);
    let step_m = distance_m(here.sample.position_m, next.sample.position_m);
    if !here.is_seen() || (next.is_seen() && step_m < JUMP_M + BRISK_MPS * params.period_secs) {
        return None;
    }
    let window = params.frames_in(WINDOW_SECS);
    let back = draft.seen(frame + 1, u64::MAX).next()?.sample.frame;
    let was = Motion::fit(draft.seen(frame.saturating_sub(window), frame), params)?;
    let is = Motion::fit(draft.seen(back, back + window), params)?;
    let walks = |motion: &Motion| {
        motion.speed_mps() > WALKING_MPS + ERROR_SDS * motion.velocity_variance.sqrt()
    };
    // The change is the sum of the two speeds only if they are opposed.
    let is_opposed =
        distance_m(was.velocity_mps, is.velocity_mps) > 0.9 * (was.speed_mps() + is.speed_mps());
    let is_soon = back - frame <= params.frames_in(MAX_TURN_SECS);
    (walks(&was) && walks(&is) && is_opposed && is_soon).then_some((back, was))
}
