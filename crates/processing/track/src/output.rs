//! What the tracker holds until its caller takes it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::report::{FinishedTrack, TrackPoint};

/// Visits take their ids from here, and leave their results.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Output {
    pub(crate) next_id: u64,
    pub(crate) rows_by_frame: BTreeMap<u64, Vec<TrackPoint>>,
    pub(crate) finished: Vec<FinishedTrack>,
}

impl Output {
    pub(crate) fn take_id(&mut self) -> u64 {
        self.next_id += 1;
        self.next_id - 1
    }

    /// Removes the rows of `frame`, and returns them by id.
    pub(crate) fn take_rows(&mut self, frame: u64) -> Vec<TrackPoint> {
        let mut rows = self.rows_by_frame.remove(&frame).unwrap_or_default();
        rows.sort_unstable_by_key(|row| row.id);
        rows
    }
}
