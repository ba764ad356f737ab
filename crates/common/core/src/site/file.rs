//! Reading and writing the site as TOML, with errors that point at a line.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::arrays::{LongArray, first_too_long};
use super::schema::{FORMAT_VERSION, Site};
use super::validation::InvalidValue;
use crate::limits::MAX_SITE_FILE_BYTES;
use crate::text;

/// Why a site file cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SiteError {
    /// The file cannot be opened or read.
    #[error(
        "{path}: cannot read the site file: {cause}; check the path, or write one with `pedway init`"
    )]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
    /// A later release wrote the site, in a format that this one does not know.
    #[error("{origin}: {}", unknown_version(*version))]
    #[non_exhaustive]
    NewerVersion {
        /// The file, or what else the text came from.
        origin: String,
        /// The site's format version.
        version: u32,
        /// The newest version that this release reads.
        newest_supported: u32,
    },
    /// The content is not a possible site.
    #[error("{origin}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    Invalid {
        /// The file, or what else the text came from.
        origin: String,
        /// The line at fault, counted from 1, if it is known.
        line: Option<usize>,
        /// What is wrong, and the remedy.
        cause: String,
    },
}

fn unknown_version(version: u32) -> String {
    format!("site format {version}, but this pedway reads 1 to {FORMAT_VERSION}; upgrade pedway")
}

fn invalid(origin: &str, line: Option<usize>, cause: impl ToString) -> SiteError {
    SiteError::Invalid { origin: origin.to_owned(), line, cause: cause.to_string() }
}

impl Site {
    /// Reads and checks a site file. A relative `detect.weights` is taken from the file's folder.
    /// It fails if the file cannot be read, is too large or is not text, and as [`Site::parse`]
    /// does.
    pub fn load(path: &Path) -> Result<Self, SiteError> {
        let origin = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_SITE_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| SiteError::Unreadable { path: path.to_owned(), cause })?;
        if bytes.len() as u64 > MAX_SITE_FILE_BYTES {
            let cause = format!("over {MAX_SITE_FILE_BYTES} bytes; is this the site file?");
            return Err(invalid(&origin, None, cause));
        }
        let text = text::decode(&bytes).map_err(|cause| invalid(&origin, None, cause))?;
        let mut site = Self::parse(&text, &origin)?;
        if let (Some(weights), Some(folder)) = (&mut site.detect.weights, path.parent()) {
            // Absolute, so that a copy of the site in an output folder still finds them.
            let joined = folder.join(&*weights);
            *weights = std::path::absolute(&joined).unwrap_or(joined);
        }
        Ok(site)
    }

    /// Parses and checks a site. `origin` names the text in errors. It fails on a newer format
    /// version, on bad TOML, and on a key or value that no site can have.
    pub fn parse(text: &str, origin: &str) -> Result<Self, SiteError> {
        let line_at = |byte: usize| text.bytes().take(byte).filter(|&b| b == b'\n').count() + 1;
        let syntax = |error: toml::de::Error| {
            let start = error.span().filter(|span| span.end > 0).map(|span| span.start);
            let cause = error.message().replace("field", "key");
            invalid(
                origin,
                start.map(line_at),
                format!("{cause}; `pedway init --example` prints a site with every key"),
            )
        };

        // The version comes first, as a newer file would otherwise fail on some key.
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        let Versioned { version } = toml::from_str(text).map_err(syntax)?;
        match version {
            Some(0) => return Err(invalid(origin, None, unknown_version(0))),
            Some(version) if version > FORMAT_VERSION => {
                let (origin, newest_supported) = (origin.to_owned(), FORMAT_VERSION);
                return Err(SiteError::NewerVersion { origin, version, newest_supported });
            }
            _ => {}
        }

        let site: Self = toml::from_str(text).map_err(syntax)?;
        if let Some(LongArray { start, cause }) = site.cut_array(text) {
            return Err(invalid(origin, Some(line_at(start)), cause));
        }
        match site.check() {
            Ok(()) => Ok(site),
            Err(fault) => Err(invalid(origin, locate(text, &fault).map(line_at), describe(&fault))),
        }
    }

    /// An array of `text` of which this site, which was parsed from it, holds only a part.
    fn cut_array(&self, text: &str) -> Option<LongArray> {
        let tree = |text| {
            Some(Spanned::new(0..0, DeValue::Table(DeTable::parse(text).ok()?.into_inner())))
        };
        let kept = self.to_toml();
        first_too_long("", &tree(text)?, &tree(&kept)?)
    }

    /// Checks a site that was built or changed in code. `origin` names it in errors. It fails on
    /// the first value that no site can have.
    pub fn validate(&self, origin: &str) -> Result<(), SiteError> {
        self.check().map_err(|fault| invalid(origin, None, describe(&fault)))
    }

    /// The site with every setting spelt out, as [`Site::parse`] reads it.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a site holds only tables, numbers and text")
    }
}

fn describe(InvalidValue { key, complaint, entry }: &InvalidValue) -> String {
    match entry {
        Some(entry) => format!("{} {:?}: `{key}` {complaint}", entry.array, entry.name),
        None => format!("`{key}` {complaint}"),
    }
}

/// The byte at which the faulty value starts, or its table if the key was left out.
fn locate(text: &str, fault: &InvalidValue) -> Option<usize> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let (mut value, mut start) = (&root, None);
    if let Some(entry) = &fault.entry {
        let array =
            entry.array.split('.').try_fold(value, |it, key| Some(it.get(key)?.get_ref()))?;
        let table = array.get(entry.index)?;
        (value, start) = (table.get_ref(), Some(table.span().start));
    }
    for part in fault.key.split('.') {
        let Some(inner) = value.get(part) else { break };
        (value, start) = (inner.get_ref(), Some(inner.span().start));
    }
    start
}
