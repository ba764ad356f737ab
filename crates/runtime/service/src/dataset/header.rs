//! How a journal begins: with all that is needed to go on from the frame before its first.
//!
//! A header is one line of JSON, then as many bytes of a snapshot of the stages as the line says,
//! then the CRC-32 of both, little-endian. Before version 3 it was the line alone, which always held
//! a checkpoint. Version 1 differs from 2 only in how its [`Position`] is spelt.

use std::fmt::Display;
use std::io::{self, BufRead, Read};
use std::path::Path;

use pedway_core::Site;
use pedway_pipeline::downstream::Checkpoint;
use pedway_store::files::cannot;
use pedway_store::live::Position;
use serde::{Deserialize, Serialize};

use crate::error::{Result, ServiceError};

const VERSION: u32 = 3;

/// Room for the largest site file, and what is learned of its routes.
const MAX_LINE_BYTES: u64 = 64 << 20;

/// How far a run had got.
#[derive(Serialize, Deserialize)]
pub(super) struct Progress {
    /// The site as TOML. The file in the folder may have been edited since.
    pub(super) site: String,
    pub(super) next_frame: u64,
    pub(super) newest_micros: Option<i64>,
    pub(super) position: Position,
}

impl Progress {
    pub(super) fn none(site: &Site) -> Self {
        Self {
            site: site.to_toml(),
            next_frame: 0,
            newest_micros: None,
            position: Position::default(),
        }
    }
}

/// How the stages stood.
pub(super) enum Start {
    /// Nobody was tracked, and the tables were whole.
    Checkpoint(Box<Checkpoint>),
    /// The run was under way.
    Snapshot(Vec<u8>),
}

pub(super) struct Header {
    version: u32,
    pub(super) progress: Progress,
    pub(super) start: Start,
}

/// The header's line of JSON. It has a checkpoint or a snapshot.
#[derive(Serialize, Deserialize)]
struct Line<P, C> {
    version: u32,
    #[serde(flatten)]
    progress: P,
    #[serde(skip_serializing_if = "Option::is_none")]
    checkpoint: Option<C>,
    #[serde(skip_serializing_if = "Option::is_none")]
    snapshot_bytes: Option<u64>,
}

impl Header {
    pub(super) fn encode(progress: &Progress, start: &Start) -> io::Result<Vec<u8>> {
        let (checkpoint, snapshot) = match start {
            Start::Checkpoint(checkpoint) => (Some(checkpoint.as_ref()), None),
            Start::Snapshot(snapshot) => (None, Some(&snapshot[..])),
        };
        let snapshot_bytes = snapshot.map(|it| it.len() as u64);
        let mut bytes =
            serde_json::to_vec(&Line { version: VERSION, progress, checkpoint, snapshot_bytes })?;
        bytes.push(b'\n');
        bytes.extend_from_slice(snapshot.unwrap_or_default());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    /// Reads the journal at `path` up to its first record.
    pub(super) fn read(file: &mut impl BufRead, path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let mut line = Vec::new();
        file.take(MAX_LINE_BYTES).read_until(b'\n', &mut line).map_err(cannot("read", path))?;
        let Versioned { version } =
            serde_json::from_slice(&line).map_err(|it| damaged(path, it))?;
        if !(1..=VERSION).contains(&version) {
            return Err(ServiceError::NewerJournal { path: path.to_owned(), version });
        }
        let Line { progress, checkpoint, snapshot_bytes, .. } =
            serde_json::from_slice(&line).map_err(|it| damaged(path, it))?;

        let mut snapshot = Vec::new();
        if version >= 3 {
            let mut stored_sum = Vec::new();
            for (len, bytes) in [(snapshot_bytes.unwrap_or(0), &mut snapshot), (4, &mut stored_sum)]
            {
                file.take(len).read_to_end(bytes).map_err(cannot("read", path))?;
            }
            let mut sum = crc32fast::Hasher::new();
            sum.update(&line);
            sum.update(&snapshot);
            if stored_sum != sum.finalize().to_le_bytes() {
                return Err(damaged(path, "its header does not match its checksum"));
            }
        }
        let start = match (checkpoint, snapshot_bytes) {
            (Some(checkpoint), None) => Start::Checkpoint(Box::new(checkpoint)),
            (None, Some(_)) if version >= 3 => Start::Snapshot(snapshot),
            _ => return Err(damaged(path, "its header lacks the state of the run")),
        };
        Ok(Self { version, progress, start })
    }

    /// Whether its run wrote each frame the moment that it was final. A recovery must do as the run
    /// did, or it would divide the rows between the hours differently.
    pub(super) fn is_unpaced(&self) -> bool {
        self.version < 3
    }
}

/// The error for a journal that cannot be gone on from.
pub(super) fn damaged(path: &Path, cause: impl Display) -> ServiceError {
    ServiceError::folder(path, format!("is damaged ({cause}); go on in a new --out folder"))
}
