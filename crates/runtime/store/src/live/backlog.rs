//! The files that hold the rows which a live run cannot write yet.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::files::{self, cannot};
use crate::layout;

const EXTENSION: &str = "backlog";

/// The numbered chunks of a long backlog, each in a file that ends with its CRC-32.
///
/// A journal's header refers to them by number, so they outlive the process. Each is written once,
/// and deleted when no journal needs it.
#[derive(Clone, Debug)]
pub struct BacklogFiles {
    folder: PathBuf,
}

impl BacklogFiles {
    /// Those of the live run in `run_folder`.
    pub(super) fn of(run_folder: &Path) -> Self {
        Self { folder: run_folder.join(layout::STATE) }
    }

    /// Stores a chunk. The file gets its name only once it is whole.
    pub fn write(&self, number: u64, chunk: &[u8]) -> io::Result<()> {
        let sum = crc32fast::hash(chunk).to_le_bytes();
        files::create_with(&self.path(number), &[chunk, &sum].concat()).map(drop)
    }

    /// Fills `chunk` with what was stored. It fails if the file is missing or has changed.
    pub fn read(&self, number: u64, chunk: &mut [u8]) -> io::Result<()> {
        let path = self.path(number);
        let bytes = files::if_present(&path, "read", |file| {
            let mut bytes = Vec::with_capacity(chunk.len() + 5);
            file.take(chunk.len() as u64 + 5).read_to_end(&mut bytes).map(|_| bytes)
        })?;
        match bytes.split_at_checked(chunk.len()) {
            Some((content, sum)) if crc32fast::hash(content).to_le_bytes() == sum => {
                chunk.copy_from_slice(content);
                Ok(())
            }
            _ => Err(files::invalid(
                &path,
                "is missing or damaged; put it back, or go on in a new --out folder",
            )),
        }
    }

    /// Deletes every chunk. No journal may need one.
    pub fn remove_all(&self) -> io::Result<()> {
        self.remove_before(u64::MAX)
    }

    pub(super) fn remove_before(&self, number: u64) -> io::Result<()> {
        let mut paths = self.numbers().take_while(|&it| it < number).map(|it| self.path(it));
        paths.try_for_each(|path| fs::remove_file(&path).map_err(cannot("delete", &path)))
    }

    /// Waits until the chunks from `first` on are on the disk, and moves `first` past them.
    pub(super) fn sync_from(&self, first: &mut u64) -> io::Result<()> {
        for number in self.numbers() {
            if number >= *first {
                files::sync(&self.path(number))?;
                *first = number.saturating_add(1);
            }
        }
        Ok(())
    }

    /// The numbers of the chunks, oldest first.
    fn numbers(&self) -> impl Iterator<Item = u64> {
        files::list(&self.folder, EXTENSION).into_iter().filter_map(|path| files::number_of(&path))
    }

    fn path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number:012}.{EXTENSION}"))
    }
}
