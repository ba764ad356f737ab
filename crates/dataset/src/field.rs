//! The columns that a trajectory file may have, and making a [`Row`] of them in any format.

use pedway_core::Timestamp;
use pedway_core::limits::MAX_COORDINATE_M;

use crate::{DatasetError, Row, Unit};

/// In the order of [`crate::CSV_HEADER`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

pub(crate) const FIELD_COUNT: usize = 12;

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
    ];

    pub(crate) fn names(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    pub(crate) fn own_name(self) -> &'static str {
        self.names().split('|').next().unwrap_or_default()
    }

    pub(crate) fn is_length(self) -> bool {
        !matches!(self, Self::Time | Self::Id | Self::Frame | Self::Route | Self::Interpolated)
    }
}

/// The cells of one row. A value is `None` if its column is absent or its cell is empty.
pub(crate) trait Cells {
    fn has(&self, field: Field) -> bool;
    fn number(&self, field: Field) -> Result<Option<f64>, DatasetError>;
    fn count(&self, field: Field) -> Result<Option<u64>, DatasetError>;
    fn time(&self) -> Result<Option<Timestamp>, DatasetError>;
    fn interpolated(&self) -> Result<Option<bool>, DatasetError>;
    /// Appends the route to `route`.
    fn route(&self, route: &mut String) -> Result<(), DatasetError>;
    fn error(&self, cause: String) -> DatasetError;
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
        route.clear();
        cells.route(route)?;
        Ok(Row {
            time: time.or_else(|| Some(Timestamp::of_untimed_frame(frame?, self.fps?))),
            frame,
            id: cells.count(Field::Id)?.ok_or_else(|| lacks(Field::Id))?,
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
