//! The depth itself, in parts, within a budget and never to the last byte of the disk.

use std::fs;
use std::path::{Path, PathBuf};

use pedway_capture::{EncodedSet, RecordingWriter};
use pedway_core::{Site, Timestamp};
use pedway_store::files::{self, cannot};

use crate::disk::disk_space;
use crate::error::{Result, ServiceError};

const PART_SECS: f64 = 3600.0;

/// A budget is spent in this many parts, so deleting the oldest takes little at a time.
const PARTS_IN_BUDGET: u64 = 10;

/// This much is left free for the dataset, or a tenth of a small disk.
const RESERVE_BYTES: u64 = 2_000_000_000;

pub(crate) struct Recorder {
    folder: PathBuf,
    site: Site,
    budget_bytes: Option<u64>,
    /// The file that is being written, and the time of its first set.
    part: Option<(RecordingWriter, Timestamp)>,
    largest_set_bytes: u64,
    bytes_written: u64,
}

impl Recorder {
    pub(crate) fn new(folder: &Path, site: &Site, budget_bytes: Option<u64>) -> Result<Self> {
        files::make_folder(folder)?;
        let (folder, site) = (folder.to_owned(), site.clone());
        Ok(Self { folder, site, budget_bytes, part: None, largest_set_bytes: 0, bytes_written: 0 })
    }

    /// After an error the part so far still opens, and a later call begins another.
    pub(crate) fn write(&mut self, set: &EncodedSet) -> Result<()> {
        self.check_room()?;
        let part = self.part.take();
        let (mut writer, began) = match part {
            Some((writer, began)) if !self.is_complete(&writer, set.time.secs_since(began)) => {
                (writer, began)
            }
            _ => {
                part.map(|(writer, _)| writer.finish()).transpose()?;
                (self.begin_part(set.time)?, set.time)
            }
        };
        let bytes_before = writer.bytes_written();
        writer.write(set)?;
        let set_bytes = writer.bytes_written() - bytes_before;
        self.largest_set_bytes = self.largest_set_bytes.max(set_bytes);
        self.bytes_written += set_bytes;
        self.part = Some((writer, began));
        Ok(())
    }

    /// The bytes written since the start, deleted parts included.
    pub(crate) fn bytes_written(&self) -> u64 {
        self.bytes_written
    }

    /// Completes the part that is being written.
    pub(crate) fn finish(&mut self) -> Result<()> {
        Ok(self.part.take().map_or(Ok(()), |(writer, _)| writer.finish())?)
    }

    fn check_room(&mut self) -> Result<()> {
        if self.has_room()? {
            return Ok(());
        }
        self.finish()?;
        // A restart with a smaller budget makes its own room.
        self.prune_for_next_part()?;
        if self.has_room()? {
            return Ok(());
        }
        let cause = "its disk is nearly full; make room, or set --budget-gb to less than is free";
        Err(ServiceError::folder(&self.folder, cause))
    }

    fn has_room(&self) -> Result<bool> {
        let (free_bytes, disk_bytes) = disk_space(&self.folder)?;
        Ok(free_bytes >= RESERVE_BYTES.min(disk_bytes / 10))
    }

    fn is_complete(&self, part: &RecordingWriter, age_secs: f64) -> bool {
        let next_bytes = part.bytes_written() + self.largest_set_bytes;
        age_secs >= PART_SECS
            || self.budget_bytes.is_some_and(|it| next_bytes > it / PARTS_IN_BUDGET)
    }

    fn begin_part(&self, time: Timestamp) -> Result<RecordingWriter> {
        self.prune_for_next_part()?;
        let path = self.folder.join(files::time_as_name(time) + ".mcap");
        if path.exists() {
            return Err(ServiceError::folder(path, "exists; choose another --out"));
        }
        Ok(RecordingWriter::create(&path, &self.site)?)
    }

    /// Deletes the oldest parts until another fits in the budget. Other files are not ours.
    fn prune_for_next_part(&self) -> Result<()> {
        let Some(budget_bytes) = self.budget_bytes else { return Ok(()) };
        // Twice a part's share, as its index is written after it has been judged complete.
        let keep_bytes = budget_bytes - 2 * (budget_bytes / PARTS_IN_BUDGET);
        let shape = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "0");
        let part_shape = shape(&files::time_as_name(Timestamp::UNTIMED_START));
        let is_part = |path: &&PathBuf| {
            path.file_stem().is_some_and(|it| shape(&it.to_string_lossy()) == part_shape)
        };
        let mut newer_bytes = 0;
        for path in files::list(&self.folder, "mcap").iter().rev().filter(is_part) {
            newer_bytes += path.metadata().map_or(0, |file| file.len());
            if newer_bytes > keep_bytes {
                fs::remove_file(path).map_err(cannot("delete", path))?;
            }
        }
        Ok(())
    }
}
