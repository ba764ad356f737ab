//! Joins a draft that has ended to one that carries on its walk.

use super::Outcome;
use super::draft::{Draft, Row};
use super::motion::Motion;
use super::scores::STRONG_SCORE;
use crate::geometry::distance_m;
use crate::parameters::Parameters;
use crate::report::Boundary;

/// The walk at either end is fitted over this long.
const FIT_SECS: f64 = 0.6;

/// Someone may be hidden by a neighbour this near, and for this many times the usual longest gap.
const COVER_M: f64 = 0.9;
const COVERED_GAPS: u64 = 3;

/// A last row this near the edge is of someone who has left.
const LEFT_M: f64 = 0.08;

/// Each of these differences alone rules a join out, beyond what the fits' own errors explain.
const MISS_M: f64 = 0.2;
const MISS_M_PER_SEC: f64 = 0.15;
const VELOCITY_CHANGE_MPS: f64 = 1.2;
const HEIGHT_CHANGE_M: f64 = 0.2;
const ERROR_SDS: f64 = 3.0;

/// Each second of a gap must be worth this much: the seconds of the fainter draft times its score.
const EVIDENCE_SECS_PER_GAP_SEC: f64 = 0.1;

/// Makes every join that has become possible, the best first.
pub(super) fn join(drafts: &mut Vec<Draft>, params: &Parameters, outcomes: &mut Vec<Outcome>) {
    let is_ready = |draft: &Draft| {
        let is_long = draft.rows.len() as u64 > params.frames_in(FIT_SECS);
        draft.tail.ended.is_some() || (is_long && draft.tail.live_id.is_some())
    };
    loop {
        let ready = || drafts.iter().enumerate().filter(|(_, draft)| is_ready(draft));
        let changed = ready().filter(|(_, draft)| !draft.is_compared);
        let pairs = changed
            .flat_map(|(one, _)| ready().flat_map(move |(other, _)| [[one, other], [other, one]]));
        let scored =
            pairs.filter_map(|[old, new]| Some((mismatch(drafts, old, new, params)?, old, new)));
        let Some((_, old, new)) = scored.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let newer = drafts.remove(new);
        merge(&mut drafts[old - usize::from(old > new)], newer, outcomes);
    }
    drafts.iter_mut().for_each(|draft| draft.is_compared |= is_ready(draft));
}

/// The last frame in which another draft may yet be joined to this one, which has ended.
pub(super) fn last_chance(draft: &Draft, drafts: &[Draft], params: &Parameters) -> u64 {
    let last = draft.last();
    match max_gap_frames(draft, drafts, params) {
        Some(frames) => last.frame + frames + params.frames_in(FIT_SECS) + 2,
        None => last.frame,
    }
}

/// The longest gap that may follow a draft, or `None` if nothing may.
fn max_gap_frames(draft: &Draft, drafts: &[Draft], params: &Parameters) -> Option<u64> {
    let (last, is_track) = (draft.last(), draft.tail.live_id.is_some());
    let has_left = is_track && params.inside_m(last.position_m) < LEFT_M;
    if draft.tail.ended? == Boundary::Cut || has_left {
        return None;
    }
    let covers = |other: &Draft| {
        let is_near = |row: &Row| distance_m(row.sample.position_m, last.position_m) < COVER_M;
        // The neighbour's row of that frame may be out already, and then its oldest stands in.
        let row = other.row_in(last.frame).or(other.visit.as_ref().and(other.rows.front()));
        other.id.is_some() && other.id != draft.id && row.is_some_and(is_near)
    };
    let is_covered = draft.id.is_some() && drafts.iter().any(covers);
    Some(params.max_gap_frames * if is_covered { COVERED_GAPS } else { 1 })
}

/// Returns how much two drafts differ, from 0 to 1, or `None` if they cannot be one person.
fn mismatch(drafts: &[Draft], old: usize, new: usize, params: &Parameters) -> Option<f64> {
    let (older, newer) = (&drafts[old], &drafts[new]);
    let (end, start) = (older.last().frame, newer.first().frame);
    older.tail.ended?;
    if newer.visit.is_some() || start <= older.first().frame || newer.last().frame <= end {
        return None;
    }
    let (gap_frames, fit_frames) = (start.saturating_sub(end + 1), params.frames_in(FIT_SECS));
    // A head that jitters can feed two tracks by turns, but two at once are two heads.
    let is_seen_twice = |row: &Row| older.row_in(row.sample.frame).is_some_and(Row::is_seen);
    if gap_frames > params.max_gap_frames * COVERED_GAPS
        || newer.seen(start, end).any(is_seen_twice)
    {
        return None;
    }
    let was = Motion::fit(older.seen(end.saturating_sub(fit_frames), end), params)?;
    let is = Motion::fit(newer.seen(start, start + fit_frames), params)?;
    let mismatch = difference(&was, &is);

    let evidence = |draft: &Draft| match draft.visit {
        Some(_) => f64::INFINITY,
        None => draft.rows.iter().map(|row| row.score).sum(),
    };
    let is_worth_gap =
        || evidence(older).min(evidence(newer)) >= EVIDENCE_SECS_PER_GAP_SEC * gap_frames as f64;
    // Weak detections alone do not keep a track going for long, here as in the tracker.
    let is_overdue = || {
        let since = newer.last().frame.saturating_sub(params.max_weak_frames);
        let mut recent = older.seen(since, end).chain(newer.seen(since, u64::MAX));
        older.visit.is_some() && newer.id.is_none() && recent.all(|row| row.score < STRONG_SCORE)
    };
    let may_join = mismatch < 1.0
        && gap_frames <= max_gap_frames(older, drafts, params)?
        && is_worth_gap()
        && !is_overdue();
    may_join.then_some(mismatch)
}

fn difference(was: &Motion, is: &Motion) -> f64 {
    let (secs, miss_m) = was.miss_of(is);
    let [was_variance, is_variance] = [was.velocity_variance, is.velocity_variance];
    let drift_m2 = secs * secs * was_variance * is_variance / (was_variance + is_variance);
    let error_m2 = was.noise_m2 / was.sightings as f64
        + is.noise_m2 / is.sightings as f64
        + drift_m2.min(MISS_M.powi(2) / 4.0);
    let allowed_m2 = (MISS_M + MISS_M_PER_SEC * secs.abs()).powi(2) + ERROR_SDS.powi(2) * error_m2;
    let allowed_mps2 =
        VELOCITY_CHANGE_MPS.powi(2) + ERROR_SDS.powi(2) * (was_variance + is_variance);
    let height_share = ((was.height_m - is.height_m) / HEIGHT_CHANGE_M).powi(2);
    miss_m.powi(2) / allowed_m2
        + distance_m(was.velocity_mps, is.velocity_mps).powi(2) / allowed_mps2
        + if height_share.is_nan() { 0.0 } else { height_share }
}

fn merge(older: &mut Draft, newer: Draft, outcomes: &mut Vec<Outcome>) {
    let (end, start) = (older.last().frame, newer.first().frame);
    let kept = ((start - older.first().frame) as usize).min(older.rows.len());
    let mut rows = Vec::from(older.rows.split_off(kept));
    rows.extend(newer.rows);
    let is_in_overlap = |row: &Row| (start..=end).contains(&row.sample.frame);
    rows.retain(|row| row.is_seen() || !is_in_overlap(row));
    rows.sort_by_key(|row| row.sample.frame);
    rows.into_iter().for_each(|row| older.push(row));

    older.jumped |= newer.jumped;
    older.is_compared = false;
    outcomes.extend(older.id.and(newer.id).map(Outcome::UnusedId));
    older.id = older.id.or(newer.id);
    match newer.tail.live_id {
        Some(_) => outcomes
            .extend(std::mem::replace(&mut older.tail, newer.tail).live_id.map(Outcome::Forgotten)),
        None => older.tail.ended = newer.tail.ended,
    }
}
