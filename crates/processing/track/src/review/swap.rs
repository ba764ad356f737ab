//! Undoes an exchange of ids between close neighbours, once the frames after it are known.

use super::draft::{Draft, Row};
use super::motion::Motion;
use crate::geometry::distance_m;
use crate::kalman::KalmanFilter;
use crate::link::HEIGHT_SD_M;
use crate::parameters::Parameters;

/// The walks are compared over this long on either side of a link.
pub(super) const WINDOW_SECS: f64 = 0.6;
const MIN_SIGHTINGS: usize = 3;

/// Heads further apart are not confused.
const NEAR_M: f64 = 0.5;

/// A link is in doubt if the other would have made the two steps less than this much longer.
const DOUBT_M: f64 = 0.15;

/// Mean heights say more than one detection's, so they may weigh more here than in linking.
const MAX_HEIGHT_COST: f64 = 8.0;

/// Two walks may look straighter if they cross, but heads do not pass through each other.
const APART_M: f64 = 0.2;
const OVERLAP_SD_M: f64 = 0.04;

/// The tracker's links stand unless the others are better by this, in units of log-likelihood.
const MIN_GAIN: f64 = 1.0;

/// Looks again at the links from `frame` to the next, and exchanges the tails that fit better so.
pub(super) fn revise(drafts: &mut [Draft], frame: u64, params: &Parameters) {
    let tracks = drafts.iter().enumerate().filter(|(_, draft)| draft.tail.live_id.is_some());
    // A track that is about to begin may have taken the place of an older one.
    let place = |draft: &Draft| {
        let row = draft.row_in(frame + 1).or_else(|| draft.row_in(frame + 2))?;
        Some(row.sample.position_m)
    };
    let mut places: Vec<_> =
        tracks.filter_map(|(index, draft)| Some((place(draft)?, index))).collect();
    places.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.1.cmp(&b.1)));
    for (rank, &(here_m, one)) in places.iter().enumerate() {
        let abreast =
            places[rank + 1..].iter().take_while(|(there_m, _)| there_m[0] - here_m[0] < NEAR_M);
        for &(_, other) in abreast.filter(|(there_m, _)| distance_m(here_m, *there_m) < NEAR_M) {
            let [a, b] = drafts.get_disjoint_mut([one, other]).expect("each draft has one place");
            let is_best = |now: f64| {
                now > MIN_GAIN && now > gain(a, b, frame + 1, params).unwrap_or(f64::NEG_INFINITY)
            };
            if is_in_doubt(a, b, frame) && gain(a, b, frame, params).is_some_and(is_best) {
                exchange_tails(a, b, frame);
            }
        }
    }
}

fn is_in_doubt(a: &Draft, b: &Draft, frame: u64) -> bool {
    let step_m = |head: &Draft, tail: &Draft| {
        let (from, to) = (head.seen(0, frame).next_back(), tail.seen(frame + 1, u64::MAX).next());
        from.zip(to)
            .map_or(0.0, |(from, to)| distance_m(from.sample.position_m, to.sample.position_m))
    };
    step_m(a, b) + step_m(b, a) < step_m(a, a) + step_m(b, b) + DOUBT_M
}

/// How much likelier the two walks would be if their tails after `frame` were exchanged.
fn gain(a: &Draft, b: &Draft, frame: u64, params: &Parameters) -> Option<f64> {
    let window = params.frames_in(WINDOW_SECS).max(MIN_SIGHTINGS as u64);
    let heads = [a, b].map(|draft| draft.seen((frame + 1).saturating_sub(window), frame));
    let tails = [a, b].map(|draft| draft.seen(frame + 1, frame + window));
    let was = heads.clone().map(|rows| Motion::fit(rows, params));
    let fit = |rows| Motion::fit(rows, params).filter(|it| it.sightings >= MIN_SIGHTINGS);
    let is = [fit(tails[0].clone())?, fit(tails[1].clone())?];
    if [a, b].iter().zip(&was).any(|(draft, was)| was.is_none() && draft.first().frame <= frame) {
        return None;
    }
    let noise_m2 = (is[0].noise_m2 + is[1].noise_m2) / 2.0;
    let cost = |head: usize, tail: usize| {
        let rise_m = was[head].map_or(0.0, |was| is[tail].height_m - was.height_m);
        let height_cost = (rise_m / HEIGHT_SD_M).powi(2) / 2.0;
        walk_cost(heads[head].clone().chain(tails[tail].clone()), noise_m2, params)
            + if height_cost.is_nan() { 0.0 } else { height_cost.min(MAX_HEIGHT_COST) }
    };
    let middle_m = |head: usize, tail: usize| {
        mean_m(heads[head].clone().rev().take(2).chain(tails[tail].clone().take(2)))
    };
    let both = |[first, second]: [usize; 2]| {
        let apart_m = distance_m(middle_m(0, first), middle_m(1, second));
        cost(0, first)
            + cost(1, second)
            + ((APART_M - apart_m).max(0.0) / OVERLAP_SD_M).powi(2) / 2.0
    };
    Some(both([0, 1]) - both([1, 0]))
}

fn mean_m<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> [f64; 2] {
    let count = rows.clone().count() as f64;
    [0, 1].map(|axis| rows.clone().map(|row| row.sample.position_m[axis]).sum::<f64>() / count)
}

/// Minus the log-likelihood of `rows` as one walk, by the tracker's own model.
fn walk_cost<'a>(
    mut rows: impl Iterator<Item = &'a Row>,
    noise_m2: f64,
    params: &Parameters,
) -> f64 {
    let Some(Row { sample: first, .. }) = rows.next() else { return 0.0 };
    let (mut filter, mut frame) = (KalmanFilter::new(first.position_m, noise_m2), first.frame);
    let mut cost = 0.0;
    for Row { sample, .. } in rows {
        filter.predict((sample.frame - frame) as f64 * params.period_secs);
        cost += filter.negative_log_likelihood(sample.position_m);
        filter.update(sample.position_m);
        frame = sample.frame;
    }
    cost
}

fn exchange_tails(a: &mut Draft, b: &mut Draft, frame: u64) {
    let [a_tail, b_tail] = [&mut *a, &mut *b].map(|draft| {
        let mut tail =
            draft.rows.split_off((frame + 1).saturating_sub(draft.first().frame) as usize);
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
