//! Settling a file's unit and frame rate between what it says and what the user does.

use pedway_core::limits::{MAX_FPS, MIN_FPS};

use crate::field::{FIELD_COUNT, Field, Scales};
use crate::{DatasetError, DatasetErrorKind, Format, Input, Unit};

/// What a file says about itself.
#[derive(Debug, Default)]
pub(crate) struct Metadata {
    pub(crate) has: [bool; FIELD_COUNT],
    /// It has our `tracked_object` column, and so is in metres unless it says otherwise.
    pub(crate) is_ours: bool,
    pub(crate) unit: Option<Unit>,
    pub(crate) mentions_other_unit: bool,
    pub(crate) column_units: [Option<Unit>; FIELD_COUNT],
    pub(crate) fps: Option<f64>,
}

impl Metadata {
    /// Takes the unit in the heading of a length or a velocity.
    pub(crate) fn note_unit(&mut self, field: Field, unit: Option<&str>) -> Result<(), String> {
        let unit = unit.map(|unit| unit.trim_end_matches("/s").parse()).transpose();
        self.column_units[field as usize] =
            unit.map_err(|cause| format!("the unit of `{}`: {cause}", field.own_name()))?;
        Ok(())
    }

    pub(crate) fn scales(&self, format: Format, input: Input) -> Result<Scales, DatasetError> {
        let refusal = |kind| move |cause| DatasetError::of_kind(kind, input.path, cause);
        let unit = self.settle_unit(format, input).map_err(refusal(DatasetErrorKind::Unit))?;
        let fps = self.settle_fps(input).map_err(refusal(DatasetErrorKind::FrameRate))?;
        Ok(Scales { units: self.column_units.map(|own| own.unwrap_or(unit)), fps })
    }

    fn settle_unit(&self, format: Format, input: Input) -> Result<Unit, String> {
        let headed = self.column_units[Field::X as usize].or(self.column_units[Field::Y as usize]);
        let is_in_metres = self.is_ours && !self.mentions_other_unit;
        let stated_unit = headed.or(self.unit).or(is_in_metres.then_some(Unit::Metres));
        let flag = input.unit_flag;
        match agreed(stated_unit, input.options.unit, flag)? {
            Some(unit) => Ok(unit),
            None if format == Format::PeTrack => {
                Err(format!("does not state its unit; give it with {flag} m, cm or mm"))
            }
            None if self.mentions_other_unit => Err(format!(
                "has a title that speaks of another unit than metres; head the column `x (m)` or \
                 `x (cm)`, or give {flag} if the command has it"
            )),
            None => Ok(Unit::Metres),
        }
    }

    fn settle_fps(&self, input: Input) -> Result<Option<f64>, String> {
        match agreed(self.fps, input.options.fps, "--fps")? {
            Some(fps) if !(MIN_FPS..=MAX_FPS).contains(&fps) => {
                Err(format!("a frame rate of {fps} is not from {MIN_FPS} to {MAX_FPS}; correct it"))
            }
            fps => Ok(fps),
        }
    }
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
