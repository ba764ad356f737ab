//! A file of a recording, which may be compressed as a whole.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::error::{CaptureError, Result, unreadable, unsupported};
use crate::magic::ZSTD_MAGIC;

/// A file may unpack to this many times its size. Depth of an empty, rendered floor comes nearest.
const MAX_UNPACKING_RATIO: u64 = 10_000;

/// The path of a file, and its unpacked copy if it needs one. Clones share that copy.
///
/// Bags are read out of order, so one that is compressed is unpacked into a nameless file in the
/// temporary folder, which goes with the process however that ends.
#[derive(Clone)]
pub(crate) struct StoredFile {
    path: PathBuf,
    unpacked: Arc<OnceLock<File>>,
}

impl StoredFile {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, unpacked: Arc::default() }
    }

    /// Its content. The position in it is shared with others, so seek before each read.
    pub(super) fn open(&self) -> Result<File> {
        if let Some(unpacked) = self.unpacked.get() {
            return unpacked.try_clone().map_err(unreadable(self));
        }
        let (mut file, mut start) = (File::open(&self.path).map_err(unreadable(self))?, Vec::new());
        file.by_ref().take(4).read_to_end(&mut start).map_err(unreadable(self))?;
        if start != ZSTD_MAGIC {
            return Ok(file);
        }
        let unpacked = self.unpack(file)?;
        self.unpacked.get_or_init(|| unpacked).try_clone().map_err(unreadable(self))
    }

    /// What comes before any damage is kept, and the reader then finds it cut short.
    fn unpack(&self, mut packed: File) -> Result<File> {
        let no_room = |cause| CaptureError::Io {
            path: self.path.clone(),
            action: "unpack it; set TMPDIR to a folder with room, or use `zstd -d`",
            cause,
        };
        let limit = packed.metadata().map_err(unreadable(self))?.len() * MAX_UNPACKING_RATIO;
        packed.rewind().map_err(unreadable(self))?;
        let decoder =
            zstd::Decoder::with_buffer(BufReader::new(packed)).map_err(unreadable(self))?;
        let mut unpacked = tempfile::tempfile().map_err(no_room)?;
        let len =
            io::copy(&mut UntilDamage(decoder).take(limit), &mut unpacked).map_err(no_room)?;
        if len == 0 {
            return Err(unsupported(self, "is zstd that unpacks to nothing; copy it again"));
        }
        if len == limit {
            let cause =
                format!("unpacks to over {MAX_UNPACKING_RATIO} times its size; use `zstd -d`");
            return Err(unsupported(self, cause));
        }
        Ok(unpacked)
    }
}

impl Deref for StoredFile {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.path
    }
}

/// Ends where its reader fails.
struct UntilDamage<R>(R);

impl<R: Read> Read for UntilDamage<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.read(buffer).unwrap_or(0))
    }
}
