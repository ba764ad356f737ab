//! A second look at the tracker's rows, with hindsight.
//!
//! The tracker must decide in each frame. Its rows are held here as drafts for a few seconds, along
//! with fragments of the detections that it left. Wrong links are put right, pieces of one walk
//! are joined, and a draft is written only if its evidence as a whole makes it a person. Rows that
//! need none of this come out exactly as they went in.

mod draft;
mod ends;
mod fragments;
mod join;
mod judge;
mod motion;
mod release;
mod scores;
mod split;
mod swap;

use std::collections::{BTreeMap, VecDeque};

use pedway_core::{Detection, Site};
use serde::{Deserialize, Serialize};

use self::draft::{Draft, Row};
use self::scores::{scored_rows, shifted};
use crate::output::Output;
use crate::parameters::Parameters;
use crate::report::{Boundary, FinishedTrack, TrackPoint};
use crate::sample::Sample;
use crate::tracker::Tracker;

/// What has become of a track, or of one of its ids.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Outcome {
    /// A track has ended.
    Finished {
        /// Its summary.
        track: FinishedTrack,
        /// The id under which the tracker last showed this person, if it ever did.
        live_id: Option<u64>,
    },
    /// No row will have this id.
    UnusedId(u64),
    /// No track will finish with this live id.
    Forgotten(u64),
}

/// Takes a [`Tracker`]'s rows and finished tracks, and gives them out again once it has revised them.
///
/// One that is serialized and read back goes on exactly, given a format that keeps every float.
#[derive(Serialize, Deserialize)]
pub struct Review {
    params: Parameters,
    /// A doubtful draft is judged when it has this many rows, even if it has not ended.
    max_doubt_frames: u64,
    /// The detections of each frame whose rows the tracker has not settled yet.
    waiting: VecDeque<(u64, Vec<(Sample, f64)>)>,
    /// The summaries of tracks whose last rows are in such frames.
    summaries: BTreeMap<u64, FinishedTrack>,
    drafts: Vec<Draft>,
    output: Output,
    outcomes: Vec<Outcome>,
}

impl Review {
    /// Makes the review that the site asks for, or `None` if it asks for none.
    pub fn of(site: &Site) -> Option<Self> {
        let params = Parameters::of(site);
        (site.track.review_secs > 0.0).then(|| Self {
            max_doubt_frames: params
                .frames_in(site.track.review_secs)
                .max(params.confirm_hits as u64),
            params,
            waiting: VecDeque::new(),
            summaries: BTreeMap::new(),
            drafts: Vec::new(),
            output: Output::default(),
            outcomes: Vec::new(),
        })
    }

    /// Takes the frame that `tracker` has just been given. No frame may be skipped between cuts.
    pub fn push(
        &mut self,
        tracker: &mut Tracker,
        site: &Site,
        frame: u64,
        detections: &[Detection],
    ) {
        let Parameters { area, weak_score, strong_score, .. } = self.params;
        let kept = detections
            .iter()
            .filter(|head| head.score >= weak_score && area.contains(head.x_m, head.y_m));
        let sighting = |head| (Sample::of(frame, head), shifted(head.score, strong_score));
        self.waiting.push_back((frame, kept.map(sighting).collect()));
        self.take_settled(tracker, site);
    }

    /// Ends every draft, because `tracker` has just been cut. All rows are then settled.
    pub fn cut(&mut self, tracker: &mut Tracker, site: &Site) {
        self.take_settled(tracker, site);
        let open = self.drafts.iter_mut().filter(|draft| draft.tail.ended.is_none());
        open.for_each(|draft| draft.end(Boundary::Cut));
        join::join(&mut self.drafts, &self.params, &mut self.outcomes);
        self.release(None, site, &mut tracker.output);
    }

    /// The rows of `frame` by id, or `None` while they may still change.
    pub fn take_rows(&mut self, frame: u64) -> Option<Vec<TrackPoint>> {
        let is_settled = self.waiting.front().is_none_or(|&(first, _)| frame < first)
            && self.drafts.iter().all(|draft| frame < draft.first_open_frame());
        is_settled.then(|| self.output.take_rows(frame))
    }

    /// What has been decided since the last call.
    pub fn take_outcomes(&mut self) -> Vec<Outcome> {
        std::mem::take(&mut self.outcomes)
    }

    /// Whether nothing here bears on the frames to come.
    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.drafts.is_empty()
    }

    fn take_settled(&mut self, tracker: &mut Tracker, site: &Site) {
        self.summaries.extend(tracker.take_finished().into_iter().map(|track| (track.id, track)));
        while let Some(&(frame, _)) = self.waiting.front()
            && let Some(points) = tracker.take_rows(frame)
            && let Some((_, sightings)) = self.waiting.pop_front()
        {
            let (rows, unclaimed) = scored_rows(frame, &points, sightings);
            self.extend_tracks(&points, &rows, tracker);
            let Self { drafts, params, outcomes, .. } = self;
            fragments::link(drafts, frame, &unclaimed, frame < tracker.opening_until, params);
            let hindsight = params.frames_in(swap::WINDOW_SECS) + 3;
            if let Some(earlier) = frame.checked_sub(hindsight) {
                swap::revise(drafts, earlier, params);
            }
            if let Some(earlier) = frame.checked_sub(hindsight + params.max_gap_frames) {
                split::revise(drafts, earlier, params);
            }
            join::join(drafts, params, outcomes);
            self.release(Some(frame), site, &mut tracker.output);
        }
    }

    /// Adds each of the tracker's `points`, which are in the order of their ids, to its draft.
    fn extend_tracks(&mut self, points: &[TrackPoint], rows: &[Row], tracker: &Tracker) {
        let mut places = vec![None; points.len()];
        for (place, draft) in self.drafts.iter().enumerate() {
            let found =
                draft.tail.live_id.and_then(|id| points.binary_search_by_key(&id, |it| it.id).ok());
            found.into_iter().for_each(|index| places[index] = Some(place));
        }
        for ((point, &row), place) in points.iter().zip(rows).zip(places) {
            let draft = match place {
                Some(place) => {
                    self.drafts[place].push(row);
                    &mut self.drafts[place]
                }
                None => {
                    let began = self.summaries.get(&point.id).map(|summary| summary.began);
                    let began = began.or_else(|| tracker.beginning_of(point.id));
                    self.drafts.push_mut(Draft::new(
                        Some(point.id),
                        began.unwrap_or(Boundary::MidArea),
                        row,
                    ))
                }
            };
            draft.tail.velocity_mps = point.velocity_mps;
            if point.is_last
                && let Some(summary) = self.summaries.remove(&point.id)
            {
                draft.jumped |= summary.jumped;
                draft.tail.summary = Some(summary);
                draft.end(summary.ended);
            }
        }
    }
}
