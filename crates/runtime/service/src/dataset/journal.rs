//! The write-ahead log: the detections of the last minute, from which the rest of the tables can be
//! made again.
//!
//! A journal is a [`Header`], and then one record for each frame set. A record is
//! little-endian: heads (u32), cameras_ok (u32), frame (u64), microseconds (i64), then x, y, height
//! and score (f64) of each head, then the CRC-32 of all that.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use pedway_core::limits::{MAX_CAMERAS, MAX_PEOPLE};
use pedway_core::{Detection, Timestamp};
use pedway_store::files::cannot;
use pedway_store::live::LiveFolder;

use super::header::{Header, Progress, Start};
use crate::error::Result;
use crate::event::FrameTime;

const START_BYTES: usize = 24;
const HEAD_BYTES: usize = 32;

/// A record from further on than this is no part of the run. It is a week at 30 Hz.
const MAX_LOST_FRAMES: u64 = 18_000_000;

/// One frame set's detections.
pub(super) struct JournalRecord {
    pub(super) at: FrameTime,
    pub(super) cameras_ok: usize,
    pub(super) heads: Vec<Detection>,
}

pub(super) struct JournalWriter {
    path: PathBuf,
    file: File,
    bytes: Vec<u8>,
}

impl JournalWriter {
    pub(super) fn create(
        folder: &LiveFolder,
        progress: &Progress,
        start: &Start,
    ) -> io::Result<Self> {
        let (path, file) = folder.create_journal(&Header::encode(progress, start)?)?;
        Ok(Self { path, file, bytes: Vec::new() })
    }

    /// The record has reached the system when this returns, and so outlives the process.
    pub(super) fn append(
        &mut self,
        at: FrameTime,
        cameras_ok: usize,
        heads: &[Detection],
    ) -> io::Result<()> {
        let bytes = &mut self.bytes;
        bytes.clear();
        bytes
            .extend([heads.len(), cameras_ok].into_iter().flat_map(|it| (it as u32).to_le_bytes()));
        bytes.extend(at.frame.to_le_bytes());
        bytes.extend(at.time.micros().to_le_bytes());
        let numbers = heads.iter().flat_map(|head| [head.x_m, head.y_m, head.height_m, head.score]);
        bytes.extend(numbers.flat_map(f64::to_le_bytes));
        bytes.extend(crc32fast::hash(bytes).to_le_bytes());
        self.file.write_all(bytes).map_err(cannot("write", &self.path))
    }
}

/// The whole records of all journals in a folder, from the oldest header on.
pub(super) struct JournalRecords {
    reader: JournalReader,
    later: std::vec::IntoIter<PathBuf>,
    /// One past the newest record that was given.
    pub(super) next_frame: u64,
    /// Whether anything, whole or not, has been found after a header.
    pub(super) is_unfinished: bool,
}

impl JournalRecords {
    pub(super) fn open(folder: &LiveFolder) -> Result<(Header, Self)> {
        let mut later = folder.journals().into_iter();
        let (header, reader) = JournalReader::open(&later.next().unwrap_or_default())?;
        let next_frame = header.progress.next_frame;
        Ok((header, Self { reader, later, next_frame, is_unfinished: false }))
    }

    /// The journal that is being read.
    pub(super) fn path(&self) -> &Path {
        &self.reader.path
    }

    pub(super) fn next(&mut self) -> io::Result<Option<JournalRecord>> {
        loop {
            let record = self.reader.next_record(self.next_frame)?;
            self.is_unfinished |= self.reader.has_records;
            if let Some(record) = record {
                self.next_frame = record.at.frame.saturating_add(1);
                return Ok(Some(record));
            }
            // A power cut may have left a later journal without its header.
            let Some(Ok((_, next))) = self.later.next().map(|path| JournalReader::open(&path))
            else {
                return Ok(None);
            };
            self.reader = next;
        }
    }
}

pub(super) struct JournalReader {
    path: PathBuf,
    file: BufReader<File>,
    has_records: bool,
}

impl JournalReader {
    pub(super) fn open(path: &Path) -> Result<(Header, Self)> {
        let mut file = BufReader::new(File::open(path).map_err(cannot("read", path))?);
        let header = Header::read(&mut file, path)?;
        Ok((header, Self { path: path.to_owned(), file, has_records: false }))
    }

    /// The next whole record of `next_frame` or later. Damaged bytes before it are passed over.
    pub(super) fn next_record(&mut self, next_frame: u64) -> io::Result<Option<JournalRecord>> {
        loop {
            let mut bytes = Vec::new();
            let record =
                self.read_record(next_frame, &mut bytes).map_err(cannot("read", &self.path))?;
            self.has_records |= !bytes.is_empty();
            if record.is_some() || bytes.len() < START_BYTES {
                return Ok(record);
            }
            // Every record's length is a multiple of four.
            self.file.seek_relative(4 - bytes.len() as i64).map_err(cannot("read", &self.path))?;
        }
    }

    /// Leaves what it has read in `bytes`.
    fn read_record(
        &mut self,
        next_frame: u64,
        bytes: &mut Vec<u8>,
    ) -> io::Result<Option<JournalRecord>> {
        (&mut self.file).take(START_BYTES as u64).read_to_end(bytes)?;
        let &[counts, frame, micros] = bytes.as_chunks().0 else { return Ok(None) };
        let [counts, frame, micros] = [counts, frame, micros].map(u64::from_le_bytes);
        let (heads, cameras_ok) = (counts as u32 as usize, (counts >> 32) as usize);
        let is_near = frame.checked_sub(next_frame).is_some_and(|lost| lost < MAX_LOST_FRAMES);
        if heads > MAX_PEOPLE || cameras_ok > MAX_CAMERAS || !is_near {
            return Ok(None);
        }
        let len = START_BYTES + heads * HEAD_BYTES;
        (&mut self.file).take((len + 4 - START_BYTES) as u64).read_to_end(bytes)?;
        let is_whole =
            |(content, sum): &(&[u8], &[u8])| crc32fast::hash(content).to_le_bytes() == **sum;
        let Some((content, _)) = bytes.split_at_checked(len).filter(is_whole) else {
            return Ok(None);
        };

        let head = |numbers: &[[u8; 8]; 4]| {
            let [x_m, y_m, height_m, score] = numbers.map(f64::from_le_bytes);
            Detection { x_m, y_m, height_m, score }
        };
        let heads = content[START_BYTES..].as_chunks().0.as_chunks().0.iter().map(head).collect();
        let at = FrameTime { frame, time: Timestamp::from_micros(micros.cast_signed()) };
        Ok(Some(JournalRecord { at, cameras_ok, heads }))
    }
}
