//! A track whose newest rows can still be changed.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::fragments::boundary_at;
use crate::parameters::Parameters;
use crate::report::{Boundary, FinishedTrack};
use crate::sample::Sample;
use crate::visit::Visit;

/// A row with the evidence for it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) sample: Sample,
    /// The detection's score as if the threshold were the default, or 0 for a filled row.
    pub(super) score: f64,
    /// The way to the nearest surer head of which this could be the pack, hood or hand.
    pub(super) to_surer_m: Option<[f64; 2]>,
}

impl Row {
    pub(super) fn is_seen(&self) -> bool {
        !self.sample.interpolated
    }
}

/// Where a draft's further rows come from. It changes hands when two drafts exchange their tails.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Tail {
    /// The id under which the tracker follows it. A fragment of unclaimed detections has none.
    pub(super) live_id: Option<u64>,
    /// How it ended, once it has.
    pub(super) ended: Option<Boundary>,
    /// The tracker's summary, once it has ended.
    pub(super) summary: Option<FinishedTrack>,
    /// The velocity of its newest row.
    pub(super) velocity_mps: [f64; 2],
}

#[derive(Serialize, Deserialize)]
pub(super) struct Draft {
    /// The id of its rows. A fragment gets one only if it proves to be a person.
    pub(super) id: Option<u64>,
    pub(super) began: Boundary,
    /// The rows that are held, one for each frame. There is always one.
    pub(super) rows: VecDeque<Row>,
    pub(super) tail: Tail,
    /// It has been judged to be a person, and its earlier rows have gone here to be smoothed.
    pub(super) visit: Option<Visit>,
    /// The height in the last row that went there.
    pub(super) height_m: f64,
    pub(super) jumped: bool,
    /// Its ends have been compared with those of all others since they last changed.
    pub(super) is_compared: bool,
}

impl Draft {
    pub(super) fn new(live_id: Option<u64>, began: Boundary, first: Row) -> Self {
        Self {
            id: live_id,
            began,
            rows: VecDeque::from([first]),
            tail: Tail { live_id, ended: None, summary: None, velocity_mps: [0.0; 2] },
            visit: None,
            height_m: first.sample.height_m,
            jumped: false,
            is_compared: false,
        }
    }

    pub(super) fn first(&self) -> &Sample {
        &self.rows[0].sample
    }

    pub(super) fn last(&self) -> &Sample {
        &self.rows[self.rows.len() - 1].sample
    }

    pub(super) fn row_in(&self, frame: u64) -> Option<&Row> {
        self.rows.get(frame.checked_sub(self.first().frame)? as usize)
    }

    /// The held rows from frame `first` to frame `last` in which the head was detected.
    pub(super) fn seen(
        &self,
        first: u64,
        last: u64,
    ) -> impl DoubleEndedIterator<Item = &Row> + Clone {
        let index =
            |frame: u64| (frame.saturating_sub(self.first().frame) as usize).min(self.rows.len());
        let end = index(last.saturating_add(1));
        self.rows.range(index(first).min(end)..end).filter(|row| row.is_seen())
    }

    /// The first frame whose row is not in the output yet.
    pub(super) fn first_open_frame(&self) -> u64 {
        self.visit.as_ref().map_or(self.first().frame, Visit::first_open_frame)
    }

    /// Adds a later row, and fills any gap before it linearly.
    pub(super) fn push(&mut self, row: Row) {
        let filled =
            self.rows.back().map(|last| last.sample.towards(row.sample)).into_iter().flatten();
        self.rows.extend(filled.map(|sample| Row { sample, score: 0.0, to_surer_m: None }));
        self.rows.push_back(row);
    }

    /// Drops all rows but the newest.
    pub(super) fn restart(&mut self, params: &Parameters) {
        self.rows.drain(..self.rows.len() - 1);
        self.began = boundary_at(self.first().position_m, params);
    }

    pub(super) fn end(&mut self, ended: Boundary) {
        (self.tail.ended, self.is_compared) = (Some(ended), false);
    }
}
