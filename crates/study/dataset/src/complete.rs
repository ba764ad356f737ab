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
        let (mut last_time, mut last_frame, mut ids_in_frame) = (None, 0, IdSet::default());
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
            match row.frame {
                Some(_) => visit(row),
                None => visit(&Row { frame: Some(frame), ..*row }),
            }
        })
    }
}

/// A set that hashes nothing while its ids come in rising order, as those of a frame mostly do.
#[derive(Default)]
struct IdSet {
    rising: Vec<u64>,
    others: FxHashSet<u64>,
}

impl IdSet {
    /// Whether `id` is new.
    #[inline]
    fn insert(&mut self, id: u64) -> bool {
        if self.rising.last().is_none_or(|&greatest| id > greatest) {
            self.rising.push(id);
            return true;
        }
        self.rising.binary_search(&id).is_err() && self.others.insert(id)
    }

    fn clear(&mut self) {
        self.rising.clear();
        self.others.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_new_only_once_in_any_order() {
        let mut ids = IdSet::default();
        let are_new = [3, 7, 7, 5, 3, 9, 5, 0].map(|id| ids.insert(id));
        assert_eq!(are_new, [true, true, false, true, false, true, false, true]);
        ids.clear();
        assert!(ids.insert(9) && ids.insert(5));
    }
}
