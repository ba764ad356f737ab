//! Stages that can be saved after any frame and taken up again, as a live run's are.

use std::io;

use pedway_core::Site;
use pedway_store::live::BacklogFiles;
use serde::{Deserialize, Serialize};

use super::Stages;
use super::state::State;
use crate::downstream::Checkpoint;
use crate::downstream::chunks::Chunks;

/// A live run gives out at most this many final frames for each new one. Hours of them become final
/// at once when someone leaves who stood in view, and the cameras do not wait.
const LIVE_PACE: usize = 64;

/// The stages as they stood after some frame.
#[derive(Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// Their state as MessagePack, which keeps every bit of a float.
    pub bytes: Vec<u8>,
    /// The number of the oldest of the backlog's files that the state refers to.
    pub first_chunk: u64,
}

/// Why a snapshot cannot be taken up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RestoreError {
    /// The bytes are no snapshot.
    #[error("{0}")]
    Undecodable(String),
    /// One of the backlog's files cannot be read. The error names it.
    #[error("{0}")]
    Backlog(#[source] io::Error),
}

#[derive(Serialize, Deserialize)]
struct Saved<S, T> {
    state: S,
    totals: T,
}

#[doc(hidden)]
impl Stages {
    /// As [`new`](Self::new), for a live run. A long backlog is kept in `files`, and is given out
    /// over many pushes.
    pub fn durable(site: &Site, files: BacklogFiles, checkpoint: Checkpoint) -> Self {
        let (state, totals) = State::at(site, checkpoint);
        Self::of(site, state, totals, Chunks::Durable(files), LIVE_PACE).solving_ahead()
    }

    /// Saves stages that are [durable](Self::durable). It takes no longer for a long backlog, whose
    /// files it only names.
    pub fn snapshot(&self) -> Snapshot {
        let saved = Saved { state: &self.state, totals: &*self.live.totals };
        let bytes = rmp_serde::to_vec_named(&saved).expect("plain data can be written to memory");
        Snapshot { bytes, first_chunk: self.state.backlog.spool.first_chunk() }
    }

    /// The stages that give the same records as those would have of which `bytes` are a snapshot.
    /// Only their [`Summary`](crate::downstream::Summary) starts afresh.
    ///
    /// What is in the snapshot is trusted, so the caller must know by a checksum that it is
    /// unchanged, and that it was taken at `site`.
    pub fn restore(site: &Site, files: BacklogFiles, bytes: &[u8]) -> Result<Self, RestoreError> {
        let Saved::<State, _> { state, totals } = rmp_serde::from_slice(bytes)
            .map_err(|cause| RestoreError::Undecodable(cause.to_string()))?;
        let mut chunks = Chunks::Durable(files);
        state.backlog.spool.check(&mut chunks).map_err(RestoreError::Backlog)?;
        Ok(Self::of(site, state, totals, chunks, LIVE_PACE))
    }
}
