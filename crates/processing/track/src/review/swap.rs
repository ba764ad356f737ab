//! Undoes an exchange of ids between close neighbours, once the frames after it are known.

use super::draft::Draft;
use super::motion::Motion;
use crate::geometry::distance_m;
use crate::parameters::Parameters;

/// The walks are compared over this long on either side of a link.
pub(super) const WINDOW_SECS: f64 = 0.6;
const MIN_SIGHTINGS: usize = 3;

/// Heads further apart are not confused.
const NEAR_M: f64 = 0.5;

/// A link is in doubt if the other would have made the two steps less than this much longer.
const DOUBT_M: f64 = 0.25;

/// How far a walk strays from a straight line within the window, and how much a mean height varies.
const SWAY_M: f64 = 0.04;
const HEIGHT_SD_M: f64 = 0.04;
const MAX_HEIGHT_COST: f64 = 8.0;

/// The tracker's links stand unless the others are better by this, in units of log-likelihood.
const MIN_GAIN: f64 = 3.0;

/// Looks again at the links from `frame` to the next, and exchanges the tails that fit better so.
pub(super) fn revise(drafts: &mut [Draft], frame: u64, params: &Parameters) {
    let tracks = drafts.iter().enumerate().filter(|(_, draft)| draft.tail.live_id.is_some());
    let mut places: Vec<_> = tracks
        .filter_map(|(index, draft)| Some((draft.row_in(frame)?.sample.position_m, index)))
        .collect();
    places.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.1.cmp(&b.1)));
    for (rank, &(here_m, one)) in places.iter().enumerate() {
        let abreast =
            places[rank + 1..].iter().take_while(|(there_m, _)| there_m[0] - here_m[0] < NEAR_M);
        for &(_, other) in abreast.filter(|(there_m, _)| distance_m(here_m, *there_m) < NEAR_M) {
            let [a, b] = drafts.get_disjoint_mut([one, other]).expect("each draft has one place");
            let gain_after = |frame| gain(a, b, frame, params).unwrap_or(f64::NEG_INFINITY);
            if is_in_doubt(a, b, frame)
                && gain_after(frame) > MIN_GAIN
                && gain_after(frame) > gain_after(frame + 1)
            {
                exchange_tails(a, b, frame);
            }
        }
    }
}

fn is_in_doubt(a: &Draft, b: &Draft, frame: u64) -> bool {
    let rows = [a.row_in(frame), a.row_in(frame + 1), b.row_in(frame), b.row_in(frame + 1)];
    let [Some(a_from), Some(a_to), Some(b_from), Some(b_to)] = rows else { return false };
    let step_m = |from: &super::Row, to: &super::Row| {
        distance_m(from.sample.position_m, to.sample.position_m)
    };
    let longer_m =
        step_m(a_from, b_to) + step_m(b_from, a_to) - step_m(a_from, a_to) - step_m(b_from, b_to);
    longer_m < DOUBT_M || [a_from, a_to, b_from, b_to].iter().any(|row| !row.is_seen())
}

/// How much better the two walks would be if their tails after `frame` were exchanged.
fn gain(a: &Draft, b: &Draft, frame: u64, params: &Parameters) -> Option<f64> {
    let window = params.frames_in(WINDOW_SECS).max(MIN_SIGHTINGS as u64);
    let cost = |head: &Draft, tail: &Draft| {
        let (before, after) = (
            head.seen((frame + 1).saturating_sub(window), frame),
            tail.seen(frame + 1, frame + window),
        );
        let fit = |rows| Motion::fit(rows, params).filter(|it| it.sightings >= MIN_SIGHTINGS);
        let (was, is) = (fit(before.clone())?, fit(after.clone())?);
        let whole = Motion::fit(before.chain(after), params)?;
        let height_cost = ((was.height_m - is.height_m) / HEIGHT_SD_M).powi(2) / 2.0;
        let variance_m2 = was.noise_m2.min(is.noise_m2) + SWAY_M.powi(2);
        let bend_m2 = whole.residual_m2 - was.residual_m2 - is.residual_m2;
        Some(
            bend_m2 / variance_m2 / 2.0
                + if height_cost.is_nan() { 0.0 } else { height_cost.min(MAX_HEIGHT_COST) },
        )
    };
    Some(cost(a, a)? + cost(b, b)? - cost(a, b)? - cost(b, a)?)
}

fn exchange_tails(a: &mut Draft, b: &mut Draft, frame: u64) {
    let [a_tail, b_tail] = [&mut *a, &mut *b].map(|draft| {
        let mut tail = draft.rows.split_off((frame + 1 - draft.first().frame) as usize);
        // The filled rows on either side of the cut led to the wrong head.
        while draft.rows.pop_back_if(|row| !row.is_seen()).is_some() {}
        while tail.pop_front_if(|row| !row.is_seen()).is_some() {}
        tail
    });
    b_tail.into_iter().for_each(|row| a.push(row));
    a_tail.into_iter().for_each(|row| b.push(row));
    std::mem::swap(&mut a.tail, &mut b.tail);
    (a.is_compared, b.is_compared) = (false, false);
}
