//! Whether a draft is a person, by all that is known of it.

use pedway_core::Site;
use pedway_core::statistics::median;

use super::draft::{Draft, Row};
use super::ends::{is_at_end_of_view, passes_through};
use super::scores::STRONG_SCORE;
use crate::geometry::{distance_m, length_m};
use crate::parameters::Parameters;
use crate::report::Boundary;
use crate::sample::Sample;

/// A pack, hood, shoulder or hand is this near its owner's head, and this much lower.
const BESIDE_M: f64 = 0.55;
const LOWER_M: [f64; 2] = [-0.25, 0.4];
pub(super) const SURER_BY: f64 = 0.03;

/// What follows this close behind a head for this long, at a distance that varies this little, is
/// worn. Two people sway by more, though by little if one holds on to the other.
const WORN_M: f64 = 0.45;
const WORN_SECS: f64 = 0.7;
const WORN_DEVIATION_M: f64 = 0.007;
const BEHIND_COSINE: f64 = 0.7;

/// The mean score that a long walk from edge to edge needs. Each cause for doubt adds a step.
const LEAST_SCORE: f64 = 0.47;
const DOUBT_STEP: f64 = 0.08;
/// A draft of this many sightings is one cause for doubt, and one of half as many is two.
const FEW_SIGHTINGS: f64 = 5.0;

/// No further rows are likely to bring a draft with this mean score into doubt.
const PLAIN_SCORE: f64 = 0.93;
const PLAIN_SECS: f64 = 0.4;

/// What the tracker never confirmed must be seen this often, and pass through or walk this far.
const MIN_SIGHTINGS: usize = 3;
const WALK_M: f64 = 0.3;

/// What is there from the start, stays within this, and fades as soon as the background is learned,
/// is a fixed object. A head that scores higher than this is never taken for scenery.
const STILL_M: f64 = 0.1;
const FADE_SECS: f64 = 5.0;
const NEVER_SCENERY_SCORE: f64 = 0.97;

/// Whether `row` is where a part of the body under `other` could be, and is the less sure.
pub(super) fn is_beside_surer(row: &Row, other: &Row) -> bool {
    let lower_m = other.sample.height_m - row.sample.height_m;
    other.score > row.score + SURER_BY
        && (LOWER_M[0]..LOWER_M[1]).contains(&lower_m)
        && distance_m(row.sample.position_m, other.sample.position_m) < BESIDE_M
}

/// What a draft's held rows say of it.
pub(super) struct Evidence<'a> {
    draft: &'a Draft,
    sightings: usize,
    mean_score: f64,
    /// The share of its sightings that had a surer head beside them.
    beside_share: f64,
    travel_m: f64,
}

impl<'a> Evidence<'a> {
    pub(super) fn of(draft: &'a Draft) -> Self {
        let seen = draft.seen(0, u64::MAX);
        let sightings = seen.clone().count();
        let mean =
            |value: fn(&Row) -> f64| seen.clone().map(value).sum::<f64>() / sightings.max(1) as f64;
        Self {
            draft,
            sightings,
            mean_score: mean(|row| row.score),
            beside_share: mean(|row| f64::from(row.to_surer_m.is_some())),
            travel_m: distance_m(draft.first().position_m, draft.last().position_m),
        }
    }

    /// Whether more rows could hardly change the verdict.
    pub(super) fn is_plainly_a_person(&self, params: &Parameters) -> bool {
        self.mean_score > PLAIN_SCORE && !self.may_be_scenery(params)
    }

    pub(super) fn is_a_person(&self, site: &Site, params: &Parameters) -> bool {
        let has_faded = self.draft.tail.ended == Some(Boundary::MidArea);
        (self.draft.id.is_some() || self.walks(site, params))
            && !self.is_worn(params)
            && !(has_faded && self.may_be_scenery(params))
            && (self.mean_score >= self.least_score(site) || self.is_plain_for_a_while(params))
    }

    /// Someone who is half hidden for most of their walk is a person if they once come into the open.
    fn is_plain_for_a_while(&self, params: &Parameters) -> bool {
        let scores: Vec<_> = self.draft.rows.iter().map(|row| row.score).collect();
        let frames = (params.frames_in(PLAIN_SECS) as usize).max(2 * MIN_SIGHTINGS);
        scores.windows(frames).any(|run| run.iter().sum::<f64>() > PLAIN_SCORE * frames as f64)
    }

    fn least_score(&self, site: &Site) -> f64 {
        let Self { draft, sightings, beside_share, .. } = *self;
        let ends = [(Some(draft.began), draft.first()), (draft.tail.ended, draft.last())];
        let is_loose = |(boundary, end): &&(_, &Sample)| {
            *boundary == Some(Boundary::MidArea) && !is_at_end_of_view(end, site)
        };
        let loose_ends = ends.iter().filter(is_loose).count() as f64;
        let doubts = loose_ends + FEW_SIGHTINGS / sightings as f64;
        // A child comes and goes with its parent. A pack turns up beside its owner, and vanishes.
        let doubts_of_a_companion = beside_share * (1.0 + loose_ends);
        STRONG_SCORE.min(LEAST_SCORE + DOUBT_STEP * doubts) + DOUBT_STEP * doubts_of_a_companion
    }

    /// Whether detections that the tracker left move as a person does, and clutter does not.
    fn walks(&self, site: &Site, params: &Parameters) -> bool {
        let is_mostly_seen = 2 * self.sightings > self.draft.rows.len();
        let is_long = self.sightings >= 2 * params.confirm_hits && self.travel_m >= WALK_M;
        is_mostly_seen
            && self.sightings >= MIN_SIGHTINGS
            && (is_long || passes_through(self.draft, site, params))
    }

    fn is_worn(&self, params: &Parameters) -> bool {
        let [from_m, to_m] = [self.draft.first(), self.draft.last()].map(|end| end.position_m);
        let is_ahead = |way_m: &[f64; 2]| {
            let along_m2 = way_m[0] * (to_m[0] - from_m[0]) + way_m[1] * (to_m[1] - from_m[1]);
            along_m2 > BEHIND_COSINE * length_m(*way_m) * self.travel_m
        };
        let ways_m = self.draft.rows.iter().filter_map(|row| row.to_surer_m);
        let gaps_m: Vec<_> = ways_m.filter(is_ahead).map(length_m).collect();
        let least_rows = (params.frames_in(WORN_SECS) as usize).max(self.sightings / 3).max(10);
        let is_steady = |usual_m: f64| {
            let deviations_m = gaps_m.iter().map(|gap_m| (gap_m - usual_m).abs());
            usual_m < WORN_M && median(deviations_m.collect()) < Some(WORN_DEVIATION_M)
        };
        self.travel_m >= WALK_M
            && gaps_m.len() >= least_rows
            && median(gaps_m.clone()).is_some_and(is_steady)
    }

    fn may_be_scenery(&self, params: &Parameters) -> bool {
        self.draft.began == Boundary::Cut
            && self.travel_m < STILL_M
            && self.mean_score < NEVER_SCENERY_SCORE
            && self.draft.rows.len() as u64 <= params.frames_in(FADE_SECS)
    }
}
