//! `timestamps.csv`, read alongside the names of the images.

use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_table::{Column, Table};

use super::kinds::stem;
use super::names::{ImageNames, frame_order};
use crate::error::{Result, invalid};
use crate::warnings::Warnings;

pub(super) const TIMESTAMPS_FILE: &str = "timestamps.csv";

const COLUMNS: [&str; 2] = ["file|filename", "time|timestamp"];

/// A step back of up to this is jitter. A longer one is a clock that was set, or names whose order
/// is not that of the frames.
const MAX_STEP_BACK_SECS: f64 = 0.25;

/// A clock is seldom set. A step back within this many rows of the last shows a wrong order.
const MIN_ROWS_BETWEEN_STEPS: u32 = 10;

/// Two frames can arrive together. This many more with one time mean that times were rounded.
const MAX_REPEATS: u32 = 2;

#[derive(Clone)]
struct ImageTime {
    /// The image's name without folder or extension.
    stem: String,
    time: Timestamp,
    line: u64,
}

enum ImageTimes {
    /// The file is in the order of the images, as any program writes it.
    Streamed(Box<Table>, [Column; 2]),
    /// The file had to be sorted in memory. The number is the index of the next row.
    Sorted(Vec<ImageTime>, usize),
}

impl ImageTimes {
    fn stream(path: &Path) -> Result<Self> {
        let table = Table::open(path, &COLUMNS)?;
        let columns = [table.column(COLUMNS[0])?, table.column(COLUMNS[1])?];
        Ok(Self::Streamed(Box::new(table), columns))
    }

    fn in_order(path: &Path) -> Result<Self> {
        let (mut rows, mut last) = (Self::stream(path)?, None::<ImageTime>);
        while let Some(row) = rows.next()? {
            if last.is_some_and(|last| frame_order(&last.stem, &row.stem).is_gt()) {
                let mut rows = Self::stream(path)?;
                let mut all: Vec<ImageTime> =
                    std::iter::from_fn(|| rows.next().transpose()).collect::<Result<_>>()?;
                all.sort_by(|a, b| frame_order(&a.stem, &b.stem));
                return Ok(Self::Sorted(all, 0));
            }
            last = Some(row);
        }
        Self::stream(path)
    }

    fn next(&mut self) -> Result<Option<ImageTime>> {
        match self {
            Self::Streamed(table, [file, time]) => {
                let Some(row) = table.next_row()? else { return Ok(None) };
                let path = row.text(*file)?;
                let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
                Ok(Some(ImageTime {
                    stem: stem(name).into(),
                    time: row.time(*time)?,
                    line: row.line(),
                }))
            }
            Self::Sorted(rows, next) => Ok(rows.get(*next).cloned().inspect(|_| *next += 1)),
        }
    }
}

pub(super) struct Timestamps {
    path: PathBuf,
    rows: ImageTimes,
    /// The first row that no image has passed.
    ahead: Option<ImageTime>,
    rows_read: u64,
    /// Rows before `ahead` that have its time.
    repeats: u32,
    /// Rows since the start, or since the times last stepped back.
    rising_rows: u32,
}

impl Timestamps {
    /// Checks the whole file against `names`, so that a fault shows before any work is done.
    pub(super) fn open(
        path: &Path,
        names: &mut ImageNames,
        warnings: &Warnings,
    ) -> Result<Option<Self>> {
        if !path.exists() {
            return Ok(None);
        }
        let rows = ImageTimes::in_order(path)?;
        let mut timestamps = Self {
            path: path.to_owned(),
            rows,
            ahead: None,
            rows_read: 0,
            repeats: 0,
            rising_rows: 0,
        };
        timestamps.advance()?;
        let (mut timed, mut first_untimed) = (0, None);
        while let Some(name) = names.next()? {
            match timestamps.time_of(&name)? {
                Some(_) => timed += 1,
                None => drop(first_untimed.get_or_insert(name)),
            }
        }
        while timestamps.advance()?.is_some() {}

        if let Some(name) = first_untimed {
            if timed == 0 {
                let cause = format!("names none of the images beside it, such as {name}");
                return Err(invalid(path, cause));
            }
            let count = names.len().saturating_sub(timed);
            warnings.add(path, format!("has no time for {count} images from {name} on; skipped"));
        }
        if timestamps.rows_read > timed {
            let count = timestamps.rows_read - timed;
            warnings.add(path, format!("names {count} images that are not there"));
        }
        names.rewind();
        timestamps.rewind()?;
        Ok(Some(timestamps))
    }

    /// The time of an image, if the file gives one. Images must be asked for in their order.
    pub(super) fn time_of(&mut self, name: &str) -> Result<Option<Timestamp>> {
        while self.ahead.as_ref().is_some_and(|row| frame_order(&row.stem, name).is_lt()) {
            self.advance()?;
        }
        Ok(self.ahead.as_ref().filter(|row| row.stem == stem(name)).map(|row| row.time))
    }

    pub(super) fn rewind(&mut self) -> Result<()> {
        match &mut self.rows {
            ImageTimes::Streamed(..) => self.rows = ImageTimes::stream(&self.path)?,
            ImageTimes::Sorted(_, next) => *next = 0,
        }
        (self.ahead, self.rising_rows) = (None, 0);
        self.advance().map(drop)
    }

    fn advance(&mut self) -> Result<Option<&ImageTime>> {
        let next = self.rows.next()?;
        self.rows_read += u64::from(next.is_some());
        self.rising_rows = self.rising_rows.saturating_add(1);
        if let Some((last, next)) = self.ahead.as_ref().zip(next.as_ref()) {
            let steps_back = last.time.secs_since(next.time) > MAX_STEP_BACK_SECS;
            let was_set =
                steps_back && std::mem::take(&mut self.rising_rows) > MIN_ROWS_BETWEEN_STEPS;
            if let Some(cause) = contradiction(last, next, steps_back && !was_set) {
                return Err(invalid(&self.path, cause));
            }
        }
        let repeat =
            next.as_ref().filter(|next| Some(next.time) == self.ahead.as_ref().map(|row| row.time));
        self.repeats = if repeat.is_some() { self.repeats + 1 } else { 0 };
        if let Some(ImageTime { line, time, .. }) = repeat.filter(|_| self.repeats == MAX_REPEATS) {
            let cause = format!(
                "line {line} and those before it all say {time}; a spreadsheet may have rounded \
                 them, so save the times with their milliseconds"
            );
            return Err(invalid(&self.path, cause));
        }
        self.ahead = next;
        Ok(self.ahead.as_ref())
    }
}

fn contradiction(last: &ImageTime, next: &ImageTime, is_misordered: bool) -> Option<String> {
    let (line, last_line, back_secs) = (next.line, last.line, last.time.secs_since(next.time));
    if next.stem == last.stem {
        return Some(format!("line {line} names the same image as line {last_line}; keep one"));
    }
    is_misordered.then(|| {
        format!(
            "line {line} is {back_secs} s earlier than line {last_line}, though its image comes \
             later; give times in UTC, and names that rise with them in natural order"
        )
    })
}
