//! A file that is read at any position, and never beyond its end or the limits.

use std::fmt::Display;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::StoredFile;
use crate::error::{CaptureError, Result, invalid, not_a_recording, unreadable, unsupported};
use crate::warnings::Warnings;

/// The size limit of one message or chunk, compressed or not. The largest image, in floats, takes a
/// quarter of it.
pub(crate) const MAX_RECORD_BYTES: u64 = 256 << 20;

pub(crate) struct Input {
    path: PathBuf,
    file: File,
    len: u64,
    buffer: Vec<u8>,
    warnings: Warnings,
}

impl Input {
    pub(crate) fn open(path: &StoredFile, warnings: &Warnings) -> Result<Self> {
        let file = path.open()?;
        let len = file.metadata().map_err(unreadable(path))?.len();
        Ok(Self { path: path.to_path_buf(), file, len, buffer: vec![], warnings: warnings.clone() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// Whether a record of `len` bytes at `position` is within the file and the limit.
    pub(crate) fn holds(&self, position: u64, len: u64) -> bool {
        len <= MAX_RECORD_BYTES && position.saturating_add(len) <= self.len
    }

    /// Up to `len` bytes: fewer at the end of the file, and none if `len` is past the limit.
    pub(crate) fn read(&mut self, position: u64, len: u64) -> Result<&[u8]> {
        let present = len.min(self.len.saturating_sub(position)) as usize;
        if present == 0 || len > MAX_RECORD_BYTES {
            return Ok(&[]);
        }
        if self.buffer.len() < present {
            self.buffer.resize(present, 0);
        }
        let bytes = &mut self.buffer[..present];
        let sought = self.file.seek(SeekFrom::Start(position));
        sought.and_then(|_| self.file.read_exact(bytes)).map_err(unreadable(&self.path))?;
        Ok(bytes)
    }

    /// Where `marker` next occurs, from `position` on.
    pub(crate) fn find(&mut self, mut position: u64, marker: &[u8]) -> Result<Option<u64>> {
        const STRIDE: u64 = 1 << 16;
        while position < self.len {
            let bytes = self.read(position, STRIDE + marker.len() as u64)?;
            if let Some(offset) = bytes.windows(marker.len()).position(|window| window == marker) {
                return Ok(Some(position + offset as u64));
            }
            position += STRIDE;
        }
        Ok(None)
    }

    pub(crate) fn invalid(&self, cause: impl Display) -> CaptureError {
        invalid(&self.path, cause)
    }

    pub(crate) fn not_a_recording(&self, cause: &str) -> CaptureError {
        not_a_recording(&self.path, cause)
    }

    pub(crate) fn unsupported(&self, cause: impl Display) -> CaptureError {
        unsupported(&self.path, cause)
    }

    pub(crate) fn warn(&self, cause: impl Display) {
        self.warnings.add(&self.path, cause);
    }

    pub(crate) fn warn_of_damage(&self, position: u64) {
        self.warn(format_args!("damaged at byte {position}; what is not whole there is skipped"));
    }

    pub(crate) fn warn_of_early_end(&self) {
        self.warn("was cut short; all that is whole is used");
    }
}

/// Decompresses a chunk into `out`, as far as it goes and `len` allows. Gives `None` for an unknown
/// method.
pub(crate) fn decompress(method: &str, packed: &[u8], len: u64, out: &mut Vec<u8>) -> Option<()> {
    let reader: std::io::Result<Box<dyn Read>> = match method {
        "" | "none" => Ok(Box::new(packed)),
        "bz2" => Ok(Box::new(bzip2::bufread::BzDecoder::new(packed))),
        "lz4" => lz4::Decoder::new(packed).map(|reader| Box::new(reader) as _),
        "zstd" => zstd::Decoder::with_buffer(packed).map(|reader| Box::new(reader) as _),
        _ => return None,
    };
    out.clear();
    // What came before a fault stays in `out`, and the caller sees the fault by the length.
    let _ = reader.and_then(|reader| reader.take(len.min(MAX_RECORD_BYTES)).read_to_end(out));
    Some(())
}
