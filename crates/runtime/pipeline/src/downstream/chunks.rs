//! Where a [`Spool`](super::spool::Spool) keeps its middle.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use pedway_store::files::cannot;
use pedway_store::live::BacklogFiles;

/// Chunks of one length, which are read once each, in the order in which they were written.
pub(super) enum Chunks {
    /// They go with the process, however that ends.
    Scratch(ScratchFile),
    /// They outlive the process, so a snapshot need only name them.
    Durable(BacklogFiles),
}

impl Chunks {
    pub(super) fn scratch(folder: &Path) -> Self {
        let (places, vacant) = Default::default();
        Self::Scratch(ScratchFile { folder: folder.to_owned(), file: None, places, vacant })
    }

    pub(super) fn write(&mut self, number: u64, chunk: &[u8]) -> io::Result<()> {
        match self {
            Self::Scratch(file) => {
                file.push(chunk).map_err(cannot("keep the rows that await a route", &file.folder))
            }
            Self::Durable(files) => files.write(number, chunk),
        }
    }

    pub(super) fn read(&mut self, number: u64, chunk: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Scratch(file) => file
                .pop(chunk)
                .map_err(cannot("read back the rows that await a route", &file.folder)),
            Self::Durable(files) => files.read(number, chunk),
        }
    }

    /// The length of the scratch file.
    #[cfg(test)]
    pub(super) fn scratch_bytes(&self) -> u64 {
        let Self::Scratch(ScratchFile { file: Some(file), .. }) = self else { return 0 };
        file.metadata().unwrap().len()
    }
}

pub(super) struct ScratchFile {
    folder: PathBuf,
    /// It is made when first needed, and has no name.
    file: Option<File>,
    /// The places of the chunks in the file, oldest first.
    places: VecDeque<u64>,
    /// Places whose chunk has been read. Using them again bounds the file by the queue's length.
    vacant: Vec<u64>,
}

impl ScratchFile {
    fn push(&mut self, chunk: &[u8]) -> io::Result<()> {
        let place = self.vacant.pop().unwrap_or(self.places.len() as u64 * chunk.len() as u64);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.folder)?),
        };
        file.seek(SeekFrom::Start(place))?;
        file.write_all(chunk)?;
        self.places.push_back(place);
        Ok(())
    }

    fn pop(&mut self, chunk: &mut [u8]) -> io::Result<()> {
        let (Some(file), Some(place)) = (&mut self.file, self.places.pop_front()) else {
            return Err(io::ErrorKind::UnexpectedEof.into());
        };
        file.seek(SeekFrom::Start(place))?;
        file.read_exact(chunk)?;
        self.vacant.push(place);
        if self.places.is_empty() {
            self.vacant.clear();
            self.file = None;
        }
        Ok(())
    }
}
