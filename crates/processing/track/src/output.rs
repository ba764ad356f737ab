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
