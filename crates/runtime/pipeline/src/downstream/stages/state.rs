//! All that the stages carry from one frame to the next.

use std::collections::{BTreeMap, VecDeque};

use pedway_core::{Detection, Site, Timestamp};
use pedway_count::FrameTime;
use pedway_route::Router;
use pedway_track::{FinishedTrack, Outcome, Review, TrackPoint, Tracker};
use serde::{Deserialize, Serialize};

use crate::downstream::backlog::Backlog;
use crate::downstream::counting::Counting;
use crate::downstream::live::FrameHeader;
use crate::downstream::{Checkpoint, Totals};

/// Whatever bears on later records belongs here, and is then in every snapshot.
///
/// Journals store it by the names of its fields, down to those of each stage. A new field therefore
/// needs a `serde(default)`, and a renamed one its old name; the journal's fixture fails otherwise.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub(super) newest: Option<FrameTime>,
    pub(super) tracker: Tracker,
    /// Without one, the tracker's rows are written as they are.
    #[serde(default)]
    review: Option<Review>,
    pub(super) router: Router,
    /// Frames to which the tracker may still add points.
    pub(super) unsettled: VecDeque<FrameHeader>,
    /// The routes of tracks that have ended, and whose last points are in such frames.
    pub(super) unsettled_routes: BTreeMap<u64, Option<usize>>,
    pub(super) counting: Counting,
    pub(super) backlog: Backlog,
}

impl State {
    /// The state and the totals that `checkpoint` stands for.
    pub(super) fn at(site: &Site, checkpoint: Checkpoint) -> (Self, Totals) {
        let Checkpoint { next_id, newest, experience, totals } = checkpoint;
        let state = Self {
            newest: newest
                .map(|(frame, micros)| FrameTime { frame, time: Timestamp::from_micros(micros) }),
            tracker: match newest {
                Some((frame, _)) => Tracker::idle_after(site, next_id, frame),
                None => Tracker::new(site, next_id),
            },
            review: Review::of(site),
            router: Router::new(site, experience),
            unsettled: VecDeque::new(),
            unsettled_routes: BTreeMap::new(),
            counting: Counting::default(),
            backlog: Backlog::new(next_id, site),
        };
        (state, totals.at(site))
    }

    pub(super) fn track(&mut self, site: &Site, frame: u64, heads: &[Detection]) {
        self.tracker.push(frame, heads);
        if let Some(review) = &mut self.review {
            review.push(&mut self.tracker, site, frame, heads);
        }
    }

    pub(super) fn end_every_track(&mut self, site: &Site) {
        self.tracker.cut();
        if let Some(review) = &mut self.review {
            review.cut(&mut self.tracker, site);
        }
    }

    /// What has become of tracks since the last call.
    pub(super) fn take_outcomes(&mut self) -> Vec<Outcome> {
        let as_it_is = |track: FinishedTrack| Outcome::Finished { track, live_id: Some(track.id) };
        match &mut self.review {
            Some(review) => review.take_outcomes(),
            None => self.tracker.take_finished().into_iter().map(as_it_is).collect(),
        }
    }

    /// Removes the oldest unsettled frame, if nothing can change its points any more.
    pub(super) fn pop_settled(&mut self) -> Option<(FrameHeader, Vec<TrackPoint>)> {
        let frame = self.unsettled.front()?.at.frame;
        let points = match &mut self.review {
            Some(review) => review.take_rows(frame),
            None => self.tracker.take_rows(frame),
        }?;
        Some((self.unsettled.pop_front()?, points))
    }

    /// Whether nobody is tracked, and no frame waits.
    pub(super) fn is_idle(&self) -> bool {
        self.tracker.is_idle()
            && self.review.as_ref().is_none_or(Review::is_idle)
            && self.backlog.is_empty()
    }

    /// What is left of a state that is idle.
    pub(super) fn checkpoint(&self, totals: &Totals) -> Checkpoint {
        Checkpoint {
            next_id: self.tracker.next_id(),
            newest: self.newest.map(|at| (at.frame, at.time.micros())),
            experience: self.router.experience().clone(),
            totals: totals.clone(),
        }
    }
}
