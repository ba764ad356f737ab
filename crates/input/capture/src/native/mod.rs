//! Our own recording format: MCAP in which a record of each set precedes the set's frames.

mod read;
mod write;

use std::path::Path;

use pedway_core::limits::MAX_SITE_FILE_BYTES;
use pedway_core::{Site, Timestamp};

pub(crate) use self::read::NativeReader;
pub(crate) use self::write::{McapOutput, NativeWriter};
use crate::bytes::Bytes;
use crate::container::{Container, Entry, Input, McapFile};
use crate::error::{Result, invalid};
use crate::losses::Warnings;
use crate::stored_site::SITE_FILES;

const VERSION_KEY: &str = "pedway_recording_format";
const VERSION: &str = "1";

const SETS_TOPIC: &str = "/pedway/sets";

/// Starts every set record, so that reading can resume after damage.
pub(crate) const SET_MARKER: &[u8] = b"PWSET\0\0\x01";

fn depth_topic(camera_id: &str) -> String {
    format!("/{camera_id}/depth/pedway")
}

/// The record of one set.
struct SetRecord {
    index: u64,
    time: Timestamp,
    /// For each recorded camera, the length of its frame, or 0 without one.
    frame_bytes: Vec<u32>,
}

impl SetRecord {
    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = SET_MARKER.to_vec();
        bytes.extend(self.index.to_le_bytes());
        bytes.extend(self.time.micros().to_le_bytes());
        bytes.extend(self.frame_bytes.iter().flat_map(|len| len.to_le_bytes()));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (content, checksum) = bytes.split_last_chunk()?;
        let mut fields = Bytes(content.strip_prefix(SET_MARKER)?);
        (crc32fast::hash(content) == u32::from_le_bytes(*checksum)).then_some(())?;
        let (index, time) = (fields.u64()?, Timestamp::from_micros(fields.u64()?.cast_signed()));
        Some(Self { index, time, frame_bytes: std::iter::from_fn(|| fields.u32()).collect() })
    }
}

/// What an MCAP file says before its first message.
#[derive(Default)]
pub(crate) struct Preface {
    site: Option<Vec<u8>>,
    version: Option<String>,
    /// In the order of their declaration.
    topics: Vec<(u32, String)>,
}

impl Preface {
    pub(crate) fn read(path: &Path, warnings: &Warnings) -> Result<Self> {
        let mut file = McapFile::new(Input::open(path, warnings)?);
        let (mut preface, mut next, mut has_begun) = (Self::default(), Some(0), false);
        while let Some(position) = next.filter(|_| !has_begun) {
            next = file.read_block(position, &mut |entry| match entry {
                Entry::Attachment { name, data }
                    if SITE_FILES.contains(&name) && data.len() as u64 <= MAX_SITE_FILE_BYTES =>
                {
                    preface.site = Some(data.to_vec());
                }
                Entry::Property { key: VERSION_KEY, value } => preface.version = Some(value.into()),
                Entry::Topic { id, name, .. } => preface.topics.push((id, name.to_owned())),
                Entry::Message { .. } => has_begun = true,
                _ => {}
            })?;
        }
        if let Some(version) = preface.version.as_ref().filter(|version| *version != VERSION) {
            let cause = format!(
                "recording format {version:?}, but this pedway reads {VERSION}; upgrade pedway"
            );
            return Err(invalid(path, cause));
        }
        Ok(preface)
    }

    pub(crate) fn is_native(&self) -> bool {
        self.version.is_some() || self.topic(SETS_TOPIC).is_some()
    }

    pub(crate) fn has_site(&self) -> bool {
        self.site.is_some()
    }

    pub(crate) fn site(&self, path: &Path) -> Result<Option<Site>> {
        let origin = format!("the site in {}", path.display());
        let parse = |bytes: &Vec<u8>| Site::parse(&String::from_utf8_lossy(bytes), &origin);
        Ok(self.site.as_ref().map(parse).transpose()?)
    }

    /// The topic and the id of each recorded camera, in the order of the set records.
    pub(crate) fn cameras(&self) -> impl Iterator<Item = (u32, &str)> {
        self.topics.iter().filter_map(|(topic, name)| {
            Some((*topic, name.strip_prefix('/')?.strip_suffix("/depth/pedway")?))
        })
    }

    fn topic(&self, wanted: &str) -> Option<u32> {
        self.topics.iter().find(|(_, name)| name == wanted).map(|(id, _)| *id)
    }
}
