//! Every row of a dataset, with its time and velocity.

use std::path::Path;

use crate::parallel::{self, Outcome};
use crate::{DatasetError, Input, Points, ReadOptions, Reader, Row};

/// A file whose first this many rows have no velocity is taken to have none.
const ROWS_TO_SHOW_VELOCITY: usize = 100;

impl Reader {
    /// Gives `visit` every row of a file or a run's folder, each with its time. A file without
    /// velocities is read whole, smoothed, and visited in time order; any other is streamed, and a
    /// large CSV is parsed on several threads.
    ///
    /// An error from `visit` is returned with the file and the place added.
    pub fn visit_smoothed(
        path: &Path,
        options: ReadOptions,
        visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), DatasetError> {
        Input::new(path, options).visit_smoothed(visit)
    }
}

impl Input<'_> {
    /// As [`Reader::visit_smoothed`].
    pub fn visit_smoothed(
        self,
        mut visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), DatasetError> {
        self.read_files(|file| visit_file(file, &mut visit).map(|()| true))
    }
}

fn visit_file(
    file: Input,
    visit: &mut impl FnMut(&Row) -> Result<(), String>,
) -> Result<(), DatasetError> {
    if !has_velocities(Reader::of(file)?)? {
        let points = Points::of(file)?;
        let outcome = points.smoothed_rows()?.try_for_each(|row| visit(&row));
        return outcome.map_err(|cause| DatasetError::in_file(file.path, cause));
    }
    stream_file(file, visit)
}

/// Gives `visit` the rows of one file as they stand, in the file's order.
pub(crate) fn stream_file(
    file: Input,
    visit: &mut impl FnMut(&Row) -> Result<(), String>,
) -> Result<(), DatasetError> {
    let mut reader = Reader::of(file)?;
    let Outcome::Stopped(taken, refusal) = parallel::visit(file, &reader, visit) else {
        return Ok(());
    };
    for _ in 0..taken + u64::from(refusal.is_some()) {
        reader.next_row()?;
    }
    if let Some(cause) = refusal {
        return Err(reader.row_error(cause));
    }
    while let Some(row) = reader.next_row()? {
        if let Err(cause) = visit(&row) {
            return Err(reader.row_error(cause));
        }
    }
    Ok(())
}

/// Whether rows come with times and velocities.
fn has_velocities(mut reader: Reader) -> Result<bool, DatasetError> {
    for _ in 0..ROWS_TO_SHOW_VELOCITY {
        let Some(row) = reader.next_row()? else { break };
        if row.velocity_m_per_s.is_some() {
            return Ok(row.time.is_some());
        }
    }
    Ok(false)
}
