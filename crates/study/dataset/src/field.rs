//! The columns that a trajectory file may have, and making a [`Row`] of them in any format.

use std::path::Path;

use pedway_core::Timestamp;
use pedway_core::limits::MAX_COORDINATE_M;

use crate::{DatasetError, Row, Unit};

/// In the order of [`crate::CSV_HEADER`], and then those that only truth and detections have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Field {
    Time,
    Id,
    X,
    Y,
    SmoothX,
    SmoothY,
    VelocityX,
    VelocityY,
    Frame,
    Height,
    Route,
    Interpolated,
    Kind,
    Score,
}

pub(crate) const FIELD_COUNT: usize = 14;

/// The years 1 to 9999, which is what a CSV file can hold.
const WRITABLE_MICROS: std::ops::Range<i64> = -62_135_596_800_000_000..253_402_000_000_000_000;

/// What a file is read as, which decides the columns that it needs and those that are ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Trajectories,
    /// Truth, or anything that is scored against it: ids are optional, and there may be kinds.
    Sightings,
    Detections,
}

impl Content {
    pub(crate) fn reads(self, field: Field) -> bool {
        use Field::{Frame, Height, Kind, Score, X, Y};
        match self {
            Self::Trajectories => !matches!(field, Kind | Score),
            Self::Sightings => field != Score,
            Self::Detections => matches!(field, Frame | X | Y | Height | Score),
        }
    }

    /// The columns that must be there, each as the fields of which one will do.
    pub(crate) fn required(self) -> &'static [&'static [Field]] {
        use Field::{Frame, Id, Time, X, Y};
        match self {
            Self::Trajectories => &[&[Id], &[Time, Frame], &[X], &[Y]],
            Self::Sightings => &[&[Time, Frame], &[X], &[Y]],
            Self::Detections => &[&[Frame], &[X], &[Y]],
        }
    }

    /// Fails if it needs ids, which the file at `path` has marked as unknown.
    pub(crate) fn allow_no_ids(self, path: &Path) -> Result<(), DatasetError> {
        let cause =
            "has the id -1 throughout, and so holds detections; link them with `pedway track`";
        if self == Self::Trajectories { Err(DatasetError::in_file(path, cause)) } else { Ok(()) }
    }
}

impl Field {
    /// Each field with its names, ours first, as [`pedway_table::Table`] takes them.
    pub(crate) const NAMED: [(Self, &str); FIELD_COUNT] = [
        (Self::Time, "time|timestamp"),
        (Self::Id, "tracked_object|id|persid|track_id|particle"),
        (Self::X, "x"),
        (Self::Y, "y"),
        (Self::SmoothX, "x_sav"),
        (Self::SmoothY, "y_sav"),
        (Self::VelocityX, "vx_sav"),
        (Self::VelocityY, "vy_sav"),
        (Self::Frame, "frame|fr"),
        (Self::Height, "height|z"),
        (Self::Route, "route"),
        (Self::Interpolated, "interpolated"),
        (Self::Kind, "kind"),
        (Self::Score, "score"),
    ];

    pub(crate) fn own_name(self) -> &'static str {
        Self::NAMED[self as usize].1.split('|').next().unwrap_or_default()
    }

    /// What a user calls it in [`Columns`](crate::Columns).
    pub(crate) fn key(self) -> &'static str {
        if self == Self::Id { "id" } else { self.own_name() }
    }

    pub(crate) fn is_length(self) -> bool {
        use Field::{Height, SmoothX, SmoothY, VelocityX, VelocityY, X, Y};
        matches!(self, X | Y | SmoothX | SmoothY | VelocityX | VelocityY | Height)
    }
}

/// The cells of one row. A value is `None` if its column is absent or its cell is empty.
pub(crate) trait Cells {
    fn has(&self, field: Field) -> bool;
    fn number(&self, field: Field) -> Result<Option<f64>, DatasetError>;
    fn count(&self, field: Field) -> Result<Option<u64>, DatasetError>;
    fn time(&self) -> Result<Option<Timestamp>, DatasetError>;
    fn interpolated(&self) -> Result<Option<bool>, DatasetError>;
    /// Appends the cell to `text`.
    fn text(&self, field: Field, text: &mut String) -> Result<(), DatasetError>;
    fn error(&self, cause: String) -> DatasetError;

    fn not_a(&self, field: Field, expected: &str) -> DatasetError {
        self.error(format!("`{}` is not a {expected}; correct it", field.own_name()))
    }
}

/// What turns the numbers in a file into metres and instants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    pub(crate) units: [Unit; FIELD_COUNT],
    pub(crate) fps: Option<f64>,
}

impl Scales {
    #[inline]
    pub(crate) fn row<'a>(
        &self,
        cells: &impl Cells,
        route: &'a mut String,
    ) -> Result<Row<'a>, DatasetError> {
        let lacks = |field: Field| {
            cells.error(format!("has no `{}`; fill it in, or remove the row", field.own_name()))
        };
        let (time, frame) = (cells.time()?, cells.count(Field::Frame)?);
        for (field, is_filled) in [(Field::Time, time.is_some()), (Field::Frame, frame.is_some())] {
            if !is_filled && cells.has(field) {
                return Err(lacks(field));
            }
        }
        let time = time.or_else(|| Some(Timestamp::of_untimed_frame(frame?, self.fps?)));
        if time.is_some_and(|time| !WRITABLE_MICROS.contains(&time.micros())) {
            let cause = "is not in the years 1 to 9999; correct its time or frame";
            return Err(cells.error(cause.into()));
        }
        route.clear();
        cells.text(Field::Route, route)?;
        Ok(Row {
            time,
            frame,
            id: match cells.count(Field::Id)? {
                None if cells.has(Field::Id) => return Err(lacks(Field::Id)),
                id => id.unwrap_or(0),
            },
            position_m: [
                self.length_m(cells, Field::X)?.ok_or_else(|| lacks(Field::X))?,
                self.length_m(cells, Field::Y)?.ok_or_else(|| lacks(Field::Y))?,
            ],
            smoothed_m: self.pair_m(cells, [Field::SmoothX, Field::SmoothY])?,
            velocity_m_per_s: self.pair_m(cells, [Field::VelocityX, Field::VelocityY])?,
            // Files without heights fill the column with zeros.
            height_m: self.length_m(cells, Field::Height)?.filter(|&height| height != 0.0),
            route,
            interpolated: cells.interpolated()?,
        })
    }

    #[inline(always)]
    fn pair_m(
        &self,
        cells: &impl Cells,
        [x, y]: [Field; 2],
    ) -> Result<Option<[f64; 2]>, DatasetError> {
        Ok(self.length_m(cells, x)?.zip(self.length_m(cells, y)?).map(Into::into))
    }

    #[inline(always)]
    fn length_m(&self, cells: &impl Cells, field: Field) -> Result<Option<f64>, DatasetError> {
        let Some(value) = cells.number(field)? else { return Ok(None) };
        let metres = value / self.units[field as usize].per_metre();
        if metres.abs() <= MAX_COORDINATE_M {
            return Ok(Some(metres));
        }
        Err(cells.error(too_far(field, value)))
    }
}

#[cold]
fn too_far(field: Field, value: f64) -> String {
    format!("`{}` is {value:e}, past the limit of {MAX_COORDINATE_M:e} m", field.own_name())
}
