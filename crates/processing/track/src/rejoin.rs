//! Whether a new track is a new person, or one who went unseen and turned up outside their gate.

use crate::distance_m;
use crate::rules::Rules;
use crate::track::Track;
use crate::visit::Ledger;

/// Each of these differences alone rules a rejoining out. The one of position lets a head step at
/// a seam, or stop while unseen; that of velocity tells someone entering from someone who left.
const MISS_M: f64 = 0.6;
const MISS_M_PER_SEC_UNSEEN: f64 = 0.6;
const VELOCITY_CHANGE_MPS: f64 = 2.0;

/// This near, it is a head that jitters, and a velocity from so few such sightings means nothing.
const JITTER_M: f64 = 0.35;

/// Height counts on this scale, but since people stoop it takes only part of the allowance.
const HEIGHT_CHANGE_M: f64 = 0.25;
const MAX_HEIGHT_SHARE: f64 = 0.7;

/// Settles each unconfirmed track that has been seen often enough.
pub(crate) fn confirm_or_rejoin(tracks: &mut Vec<Track>, rules: &Rules, ledger: &mut Ledger) {
    let is_ripe = |track: &Track| track.sightings().len() >= rules.confirm_hits;
    let mut pairs = Vec::new();
    for (new, newcomer) in tracks.iter().enumerate().filter(|(_, track)| is_ripe(track)) {
        let elders = tracks[..new].iter().enumerate();
        pairs.extend(
            elders.filter_map(|(old, elder)| Some((mismatch(elder, newcomer, rules)?, old, new))),
        );
    }
    if !pairs.is_empty() {
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut places: Vec<Option<Track>> = tracks.drain(..).map(Some).collect();
        for (_, old, new) in pairs {
            // An elder that has just gone on as another newcomer may no longer fit this one.
            if let Ok([Some(elder), place]) = places.get_disjoint_mut([old, new])
                && let Some(newcomer) = place.take_if(|it| mismatch(elder, it, rules).is_some())
            {
                elder.absorb(newcomer, rules, ledger);
            }
        }
        tracks.extend(places.into_iter().flatten());
    }
    for track in tracks.iter_mut().filter(|track| is_ripe(track)) {
        track.confirm(rules, ledger);
    }
}

/// From 0 to 1 if the two can be one person.
fn mismatch(elder: &Track, newcomer: &Track, rules: &Rules) -> Option<f64> {
    let sightings = newcomer.sightings();
    let unseen_frames = sightings.first()?.frame.saturating_sub(elder.last_seen_frame() + 1);
    let are_two = || sightings.iter().any(|seen| elder.may_have_been_seen_in(seen.frame));
    if !elder.is_confirmed() || unseen_frames > rules.max_gap_frames || are_two() {
        return None;
    }
    let (was, is) = (&elder.motion, &newcomer.motion);
    let allowed_m = MISS_M + MISS_M_PER_SEC_UNSEEN * unseen_frames as f64 * rules.period_secs;
    let height_share = ((elder.height_m - newcomer.height_m) / HEIGHT_CHANGE_M).powi(2);
    let miss_m = distance_m(was.position_m, is.position_m);
    let turn_mps = distance_m(was.velocity_mps, is.velocity_mps);
    let mismatch = (miss_m / allowed_m).powi(2)
        + if miss_m < JITTER_M { 0.0 } else { (turn_mps / VELOCITY_CHANGE_MPS).powi(2) }
        + if height_share.is_nan() { 0.0 } else { height_share.min(MAX_HEIGHT_SHARE) };
    (mismatch < 1.0).then_some(mismatch)
}
