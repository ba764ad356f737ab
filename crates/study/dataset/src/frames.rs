//! A dataset of any size and row order, one frame at a time and in bounded memory.

use std::collections::HashSet;
use std::path::PathBuf;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::statistics::common_divisor;
use pedway_core::{Area, Timestamp};

use crate::clock::{Clock, ClockBuilder, SURVEYED_ROWS, frame_after};
use crate::field::Field;
use crate::points::twice;
use crate::visit::stream_file;
use crate::{Columns, DatasetError, Input, ReadOptions, Reader, Row, too_many_rows};

/// Rows that are out of order are sorted about this many at a time, which takes 320 MB.
const SORTED_ROWS: usize = 8_000_000;

/// The time of one row in this many is kept, to divide the rows evenly. It is prime, so that it
/// does not keep step with trajectories of one length.
const ROWS_PER_SAMPLE: u64 = 1009;

/// One person in one frame.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// The time of the row.
    pub time: Timestamp,
    /// The frame's number in the file, or else counted from its first time.
    pub frame: u64,
    /// The id of the trajectory.
    pub id: u64,
    /// x and y as measured.
    pub position_m: [f64; 2],
}

/// Files or runs that show one scene, and what a first reading of them has found.
#[derive(Clone, Debug)]
pub struct Frames {
    /// The files or runs.
    pub paths: Vec<PathBuf>,
    /// The number of rows.
    pub rows: u64,
    /// The first and the last time, unless there are no rows.
    pub span: Option<[Timestamp; 2]>,
    /// The least rectangle that holds every row.
    pub extent: Option<Area>,
    /// Whether the times are the file's own, and not counted from frame numbers.
    pub has_times: bool,
    /// Whether the frame numbers are the file's own, and not counted from times.
    pub is_numbered: bool,
    /// The step between frame numbers, as a file may hold only every fifth or tenth frame.
    pub stride: u64,
    fps: Option<f64>,
    options: ReadOptions,
    columns: Columns,
    is_in_order: bool,
    /// The times at which the rows are divided for sorting.
    divisions: Vec<Timestamp>,
}

impl Frames {
    /// Reads through `paths`, of which there must be at least one. `progress` is told of each row.
    pub fn survey(
        paths: Vec<PathBuf>,
        options: ReadOptions,
        columns: &Columns,
        progress: impl FnMut(),
    ) -> Result<Self, DatasetError> {
        let mut frames = Self {
            paths,
            rows: 0,
            span: None,
            extent: None,
            has_times: true,
            is_numbered: true,
            stride: 0,
            fps: None,
            options,
            columns: columns.clone(),
            is_in_order: true,
            divisions: Vec::new(),
        };
        let clock = frames.read_headers()?;
        frames.read_rows(progress)?;
        if frames.has_times {
            frames.read_clock(clock)?;
        }
        frames.stride = frames.stride.max(1);
        Ok(frames)
    }

    /// Frames a second, as stated or as the times show. The error asks for `--fps`.
    pub fn fps(&self) -> Result<f64, DatasetError> {
        Clock::required(self.fps, &self.paths[0])
    }

    /// Every id. This reads the files again.
    pub fn ids(&self) -> Result<HashSet<u64>, DatasetError> {
        let mut ids = HashSet::new();
        self.visit_rows(&mut |row| {
            ids.insert(row.id);
            true
        })?;
        Ok(ids)
    }

    /// Gives `visit` each frame that has rows, in time order and sorted by id.
    pub fn visit<E: From<DatasetError>>(
        &self,
        mut visit: impl FnMut(&[Sighting]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut frame, mut outcome) = (Vec::<Sighting>::new(), Ok(()));
        let mut give = |frame: &mut Vec<Sighting>| {
            frame.sort_unstable_by_key(|row| row.id);
            self.check(frame)?;
            visit(frame).map(|()| frame.clear())
        };
        self.visit_in_order(&mut |mut row| {
            let previous = frame.first().map(|first| (first.time, first.frame));
            if !self.is_numbered {
                row.frame = match previous {
                    Some((time, number)) if time == row.time => number,
                    _ => frame_after(previous, row.time, self.fps.unwrap_or(0.0)),
                };
            }
            match previous {
                Some((time, number)) if number == row.frame && frame.len() <= MAX_PEOPLE => {
                    row.time = time;
                }
                Some(_) => outcome = give(&mut frame),
                None => {}
            }
            frame.push(row);
            outcome.is_ok()
        })?;
        outcome?;
        if frame.is_empty() { Ok(()) } else { give(&mut frame) }
    }

    fn check(&self, frame: &[Sighting]) -> Result<(), DatasetError> {
        let Sighting { frame: number, time, .. } = frame[0];
        let cause = match frame.windows(2).find(|two| two[0].id == two[1].id) {
            Some(twins) if self.is_numbered => twice(number, twins[0].id),
            Some(twins) => crate::twice_at(time, twins[0].id),
            None if frame.len() > MAX_PEOPLE => too_many_rows(format_args!("frame {number}")),
            None => return Ok(()),
        };
        Err(DatasetError::in_file(&self.paths[0], cause))
    }

    fn read_headers(&mut self) -> Result<ClockBuilder, DatasetError> {
        let mut clock = ClockBuilder::default();
        for path in &self.paths {
            Input::new(path, self.options).with_columns(&self.columns).read_files(|file| {
                let reader = Reader::of(file)?;
                clock.begin_file(&reader);
                self.has_times &= reader.has(Field::Time);
                self.is_numbered &= reader.has(Field::Frame);
                self.fps = reader.fps();
                if !reader.has(Field::Time) {
                    Clock::required(self.fps, file.path)?;
                }
                Ok(true)
            })?;
        }
        clock.is_numbered = self.is_numbered;
        Ok(clock)
    }

    fn read_rows(&mut self, mut progress: impl FnMut()) -> Result<(), DatasetError> {
        let (mut times, mut last_frame) = (Vec::new(), None);
        self.clone().visit_rows(&mut |Sighting { time, frame, position_m, .. }| {
            let [first, last] = self.span.unwrap_or([time; 2]);
            self.is_in_order &= time >= last;
            self.span = Some([first.min(time), last.max(time)]);
            let extent = self.extent.unwrap_or(Area::of_point(position_m));
            self.extent = Some(extent.including(position_m));
            if self.stride != 1 {
                let step = frame.abs_diff(last_frame.replace(frame).unwrap_or(frame));
                self.stride = common_divisor(self.stride, step);
            }
            if self.rows.is_multiple_of(ROWS_PER_SAMPLE) {
                times.push(time);
            }
            self.rows += 1;
            progress();
            true
        })?;
        times.sort_unstable();
        let every = SORTED_ROWS / ROWS_PER_SAMPLE as usize;
        self.divisions = times.into_iter().step_by(every).skip(1).collect();
        Ok(())
    }

    /// Finds the rate from the earliest rows, since rows in any other order may skip frames.
    fn read_clock(&mut self, mut clock: ClockBuilder) -> Result<(), DatasetError> {
        // Only a clock that goes by times alone can tell whether several files share their frames.
        let mut by_time = clock.clone();
        by_time.is_numbered = false;
        let mut rows = 0;
        self.visit_in_order(&mut |Sighting { time, frame, id, position_m }| {
            let row = Row { time: Some(time), frame: Some(frame), ..Row::new(id, position_m) };
            clock.add(&row);
            if self.paths.len() > 1 {
                by_time.add(&row);
            }
            rows += 1;
            rows < SURVEYED_ROWS
        })?;
        if let [first, second, ..] = &self.paths[..]
            && by_time.build(second).is_err()
        {
            let first = first.display();
            let cause = format!("overlaps {first} in time, with other frames; measure each alone");
            return Err(DatasetError::in_file(second, cause));
        }
        let clock = clock.build(&self.paths[0])?;
        if !self.is_numbered {
            self.stride = clock.numbers().fold(0, common_divisor);
        }
        self.fps = clock.fps;
        Ok(())
    }

    /// Gives `visit` the rows in time order, until it returns `false`.
    fn visit_in_order(&self, visit: &mut dyn FnMut(Sighting) -> bool) -> Result<(), DatasetError> {
        if self.is_in_order {
            return self.visit_rows(visit);
        }
        let mut rows = Vec::new();
        for part in 0..=self.divisions.len() {
            self.visit_rows(&mut |row| {
                if self.divisions.partition_point(|&time| time <= row.time) == part {
                    rows.push(row);
                }
                true
            })?;
            rows.sort_unstable_by_key(|row| row.time);
            if !rows.drain(..).all(&mut *visit) {
                break;
            }
        }
        Ok(())
    }

    /// Gives `visit` the rows in the files' order, until it returns `false`.
    fn visit_rows(&self, visit: &mut dyn FnMut(Sighting) -> bool) -> Result<(), DatasetError> {
        let mut goes_on = true;
        for path in &self.paths {
            Input::new(path, self.options).with_columns(&self.columns).read_files(|file| {
                let read = stream_file(file, &mut |row| {
                    let time = row.time.ok_or("has no time; give the frame rate with --fps")?;
                    let (frame, id, position_m) = (row.frame.unwrap_or(0), row.id, row.position_m);
                    goes_on = goes_on && visit(Sighting { time, frame, id, position_m });
                    if goes_on { Ok(()) } else { Err(String::new()) }
                });
                if goes_on { read.map(|()| true) } else { Ok(false) }
            })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_are_sorted_in_several_parts_come_as_whole_frames_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("by-person.csv");
        let rows = (0..40).map(|row| format!("{},{},1,1\n", 18 - row % 10 * 2, row / 10));
        std::fs::write(&path, format!("frame,id,x,y\n{}", rows.collect::<String>())).unwrap();
        let options = ReadOptions { fps: Some(1.0), unit: None };
        let mut frames = Frames::survey(vec![path], options, Columns::NONE, || ()).unwrap();
        frames.divisions = [4, 4, 11].map(|frame| Timestamp::of_untimed_frame(frame, 1.0)).into();

        let mut seen = Vec::new();
        let visited = frames.visit(|frame| {
            seen.push((frame[0].frame, frame.len()));
            Ok::<_, DatasetError>(())
        });
        visited.unwrap();
        assert_eq!(seen, (0..10).map(|half| (2 * half, 4)).collect::<Vec<_>>());
        assert_eq!(frames.stride, 2);
    }
}
