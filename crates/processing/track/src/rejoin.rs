//! Whether a new track is a new person, or one who went unseen and turned up outside their gate.

use crate::geometry::distance_m;
use crate::output::Output;
use crate::parameters::Parameters;
use crate::track::Track;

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

/// Merges each tentative track that has enough hits into an older one, or else confirms it.
pub(crate) fn confirm_or_rejoin(tracks: &mut Vec<Track>, params: &Parameters, output: &mut Output) {
    let has_enough_hits = |track: &Track| track.sightings().len() >= params.confirm_hits;
    let mut pairs = Vec::new();
    for (new, newer) in tracks.iter().enumerate().filter(|(_, track)| has_enough_hits(track)) {
        let older_tracks = tracks[..new].iter().enumerate();
        pairs.extend(
            older_tracks
                .filter_map(|(old, older)| Some((mismatch(older, newer, params)?, old, new))),
        );
    }
    if !pairs.is_empty() {
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut places: Vec<Option<Track>> = tracks.drain(..).map(Some).collect();
        for (_, old, new) in pairs {
            // An older track that has just merged with another may no longer fit this one.
            if let Ok([Some(older), place]) = places.get_disjoint_mut([old, new])
                && let Some(newer) = place.take_if(|it| mismatch(older, it, params).is_some())
            {
                older.merge(newer, params, output);
            }
        }
        tracks.extend(places.into_iter().flatten());
    }
    for track in tracks.iter_mut().filter(|track| has_enough_hits(track)) {
        track.confirm(params, output);
    }
}

/// Returns how much two tracks differ, from 0 to 1, or `None` if they cannot be one person.
fn mismatch(older: &Track, newer: &Track, params: &Parameters) -> Option<f64> {
    let sightings = newer.sightings();
    let unseen_frames = sightings.first()?.frame.saturating_sub(older.last_seen_frame() + 1);
    let were_seen_together =
        || sightings.iter().any(|seen| older.may_have_been_seen_in(seen.frame));
    if !older.is_confirmed() || unseen_frames > params.max_gap_frames || were_seen_together() {
        return None;
    }
    let (was, is) = (&older.filter, &newer.filter);
    let allowed_m = MISS_M + MISS_M_PER_SEC_UNSEEN * unseen_frames as f64 * params.period_secs;
    let height_share = ((older.height_m - newer.height_m) / HEIGHT_CHANGE_M).powi(2);
    let miss_m = distance_m(was.position_m, is.position_m);
    let turn_mps = distance_m(was.velocity_mps, is.velocity_mps);
    let mismatch = (miss_m / allowed_m).powi(2)
        + if miss_m < JITTER_M { 0.0 } else { (turn_mps / VELOCITY_CHANGE_MPS).powi(2) }
        + if height_share.is_nan() { 0.0 } else { height_share.min(MAX_HEIGHT_SHARE) };
    (mismatch < 1.0).then_some(mismatch)
}
