//! Settling a file's unit and frame rate between what it says and what the user does.

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_table::{Headings, TimeColumn};

use crate::field::{FIELD_COUNT, Field, Scales};
use crate::layout::{Layout, Places};
use crate::{DatasetError, DatasetErrorKind, Input, Unit};

/// What a file says about itself, and what its layout suggests. A flag outranks the latter, but
/// may not contradict the former.
#[derive(Debug, Default)]
pub(crate) struct Metadata {
    pub(crate) has: [bool; FIELD_COUNT],
    pub(crate) unit: Option<Unit>,
    pub(crate) column_units: [Option<Unit>; FIELD_COUNT],
    pub(crate) fps: Option<f64>,
    pub(crate) usual_unit: Option<Unit>,
    pub(crate) usual_fps: Option<f64>,
    /// Whether files of its kind come in any unit, so that metres cannot be assumed.
    pub(crate) needs_unit: bool,
    pub(crate) mentions_other_unit: bool,
    pub(crate) is_stepwise: bool,
    pub(crate) is_one_line_header: bool,
    /// What was assumed of its layout, as the rest of a sentence about it.
    pub(crate) remark: Option<&'static str>,
}

impl Metadata {
    /// Takes in which columns there are, and the units in the headings of lengths and velocities.
    pub(crate) fn note_columns(
        &mut self,
        layout: &Layout,
        places: &Places,
        headings: &Headings,
    ) -> Result<(), String> {
        self.has = places.map(|place| place.is_some());
        (self.usual_unit, self.is_stepwise) = (self.usual_unit.or(layout.unit), layout.is_stepwise);
        for (field, _) in Field::NAMED {
            let Some(unit) = places[field as usize].and_then(|it| headings.unit_at(it)?) else {
                continue;
            };
            let of_column = |cause| format!("the unit of `{}`: {cause}", field.own_name());
            if field.is_length() {
                let unit = unit.trim_end_matches("/s").parse().map_err(of_column)?;
                self.column_units[field as usize] = Some(unit);
            } else if field == Field::Time && !is_unit_of_time(unit) {
                return Err(of_column(format!("{unit:?} is not s, ms, us, ns or UTC")));
            }
        }
        Ok(())
    }

    pub(crate) fn scales(&self, input: Input) -> Result<Scales, DatasetError> {
        let refusal = |kind| move |cause| DatasetError::of_kind(kind, input.path, cause);
        let unit = self.settle_unit(input).map_err(refusal(DatasetErrorKind::Unit))?;
        let fps = self.settle_fps(input).map_err(refusal(DatasetErrorKind::FrameRate))?;
        Ok(Scales { units: self.column_units.map(|own| own.unwrap_or(unit)), fps })
    }

    fn settle_unit(&self, input: Input) -> Result<Unit, String> {
        let headed = self.column_units[Field::X as usize].or(self.column_units[Field::Y as usize]);
        let of_run = input.is_of_run.then_some(Unit::Metres);
        let flag = input.unit_flag;
        match agreed(headed.or(self.unit).or(of_run), input.options.unit, flag)?.or(self.usual_unit)
        {
            Some(unit) => Ok(unit),
            None if self.needs_unit => {
                Err(format!("does not state its unit; give it with {flag} m, cm or mm"))
            }
            None if self.mentions_other_unit => Err(format!(
                "has a title that speaks of another unit than metres; give {flag}, or head the \
                 column `x (m)` or `x (cm)`"
            )),
            None => Ok(Unit::Metres),
        }
    }

    fn settle_fps(&self, input: Input) -> Result<Option<f64>, String> {
        match agreed(self.fps, input.options.fps, "--fps")?.or(self.usual_fps) {
            Some(fps) if !(MIN_FPS..=MAX_FPS).contains(&fps) => {
                Err(format!("a frame rate of {fps} is not from {MIN_FPS} to {MAX_FPS}; correct it"))
            }
            fps => Ok(fps),
        }
    }
}

fn is_unit_of_time(unit: &str) -> bool {
    matches!(unit, "utc" | "-") || TimeColumn::new(Some(unit)).has_unit()
}

fn agreed<T: Copy + PartialEq + std::fmt::Debug>(
    stated: Option<T>,
    given: Option<T>,
    flag: &str,
) -> Result<Option<T>, String> {
    match stated.zip(given) {
        Some((stated, given)) if stated != given => {
            let values = format!("{stated:?}, but {flag} gives {given:?}").to_lowercase();
            Err(format!("states {values}; leave the flag out, or correct the file"))
        }
        _ => Ok(stated.or(given)),
    }
}
