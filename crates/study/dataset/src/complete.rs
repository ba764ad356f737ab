//! Every row of a dataset, with all the columns that can be derived.

use rustc_hash::FxHashSet;

use crate::clock::Clock;
use crate::points::twice;
use crate::{DatasetError, Input, Row};

/// A dataset whose rows get the frame numbers, times and velocities that it lacks.
pub struct Completed<'a> {
    input: Input<'a>,
    clock: Clock,
}

impl<'a> Completed<'a> {
    /// Reads as much of `input` as it takes to know its frames.
    pub fn open(input: Input<'a>) -> Result<Self, DatasetError> {
        Ok(Self { input, clock: Clock::of(input)? })
    }

    /// The one frame rate of all its rows. It fails if that is unknown, or if it changes.
    pub fn fps(&self) -> Result<f64, DatasetError> {
        self.input.require_one_rate()?;
        Clock::required(self.clock.fps, self.input.path)
    }

    /// As [`Input::visit_smoothed`], and every row has a frame number.
    pub fn visit(
        &self,
        mut visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), DatasetError> {
        let (mut last_time, mut last_frame, mut ids_in_frame) = (None, 0, FxHashSet::default());
        self.input.visit_smoothed(|row| {
            let frame = match row.frame {
                Some(frame) => frame,
                None if std::mem::replace(&mut last_time, row.time) == row.time => last_frame,
                None => self.clock.frame_at(row.time),
            };
            if std::mem::replace(&mut last_frame, frame) != frame {
                ids_in_frame.clear();
            }
            if !ids_in_frame.insert(row.id) {
                return Err(twice(frame, row.id));
            }
            visit(&Row { frame: Some(frame), ..*row })
        })
    }
}
