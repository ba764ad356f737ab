//! The version, the topics and the set record of pedway's own format.

use pedway_core::Timestamp;

use crate::bytes::Bytes;
use crate::container::SET_MARKER;

pub(super) const VERSION_KEY: &str = "pedway_recording_format";
pub(super) const VERSION: &str = "1";

pub(super) const SETS_TOPIC: &str = "/pedway/sets";

pub(super) fn depth_topic(camera_id: &str) -> String {
    format!("/{camera_id}/depth/pedway")
}

/// The record of one set.
pub(super) struct SetRecord {
    pub(super) index: u64,
    pub(super) time: Timestamp,
    /// For each recorded camera, the length of its frame, or 0 without one.
    pub(super) frame_bytes: Vec<u32>,
}

impl SetRecord {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = SET_MARKER.to_vec();
        bytes.extend(self.index.to_le_bytes());
        bytes.extend(self.time.micros().to_le_bytes());
        bytes.extend(self.frame_bytes.iter().flat_map(|len| len.to_le_bytes()));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let (content, checksum) = bytes.split_last_chunk()?;
        let mut fields = Bytes(content.strip_prefix(SET_MARKER)?);
        (crc32fast::hash(content) == u32::from_le_bytes(*checksum)).then_some(())?;
        let (index, time) = (fields.u64()?, Timestamp::from_micros(fields.u64()?.cast_signed()));
        Some(Self { index, time, frame_bytes: std::iter::from_fn(|| fields.u32()).collect() })
    }
}
