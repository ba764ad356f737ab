//! The site, the version and the topics at the start of an MCAP file.

use std::path::Path;

use pedway_core::Site;
use pedway_core::limits::MAX_SITE_FILE_BYTES;

use super::format::{SETS_TOPIC, VERSION, VERSION_KEY};
use crate::container::{Container, Entry, Input, McapFile, StoredFile};
use crate::error::{CaptureError, Result};
use crate::stored_site::SITE_FILES;
use crate::warnings::Warnings;

/// What an MCAP file says before its first message.
#[derive(Default)]
pub(crate) struct Preamble {
    site: Option<Vec<u8>>,
    version: Option<String>,
    /// The id and the name of each topic, in the order of their declaration.
    topics: Vec<(u32, String)>,
}

impl Preamble {
    pub(crate) fn read(path: &StoredFile, warnings: &Warnings) -> Result<Self> {
        let mut file = McapFile::new(Input::open(path, warnings)?);
        let (mut preamble, mut next, mut has_begun) = (Self::default(), Some(0), false);
        while let Some(position) = next.filter(|_| !has_begun) {
            next = file.read_block(position, &mut |entry| match entry {
                Entry::Attachment { name, data }
                    if SITE_FILES.contains(&name) && data.len() as u64 <= MAX_SITE_FILE_BYTES =>
                {
                    preamble.site = Some(data.to_vec());
                }
                Entry::Property { key: VERSION_KEY, value } => {
                    preamble.version = Some(value.into())
                }
                Entry::Topic { id, name, .. } => preamble.topics.push((id, name.to_owned())),
                Entry::Message { .. } => has_begun = true,
                _ => {}
            })?;
        }
        if let Some(version) = preamble.version.as_ref().filter(|version| *version != VERSION) {
            let (path, version) = (path.to_path_buf(), version.clone());
            return Err(CaptureError::NewerFormat { path, version, supported: VERSION });
        }
        Ok(preamble)
    }

    pub(crate) fn is_native(&self) -> bool {
        self.version.is_some() || self.topic(SETS_TOPIC).is_some()
    }

    /// A copy without the site, which is the bulk of it, for keeping one of each of many files.
    pub(super) fn without_site(&self) -> Self {
        Self { site: None, version: self.version.clone(), topics: self.topics.clone() }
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

    pub(super) fn topic(&self, wanted: &str) -> Option<u32> {
        self.topics.iter().find(|(_, name)| name == wanted).map(|(id, _)| *id)
    }
}
