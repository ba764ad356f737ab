//! Settling a file's unit and frame rate between what it says and what the user does.

use pedway_core::limits::{MAX_FPS, MIN_FPS};

use crate::field::{FIELD_COUNT, Field, Scales};
use crate::{Format, ReadOptions, Unit};

/// What a file says about itself.
#[derive(Debug, Default)]
pub(crate) struct Stated {
    pub(crate) has: [bool; FIELD_COUNT],
    /// It has our `tracked_object` column, and so is in metres unless it says otherwise.
    pub(crate) is_ours: bool,
    pub(crate) unit: Option<Unit>,
    pub(crate) mentions_other_unit: bool,
    pub(crate) column_units: [Option<Unit>; FIELD_COUNT],
    pub(crate) fps: Option<f64>,
}

impl Stated {
    /// Takes the unit in the heading of a length or a velocity.
    pub(crate) fn note_unit(&mut self, field: Field, unit: Option<&str>) -> Result<(), String> {
        let unit = unit.map(|unit| unit.trim_end_matches("/s").parse()).transpose();
        self.column_units[field as usize] =
            unit.map_err(|cause| format!("the unit of `{}`: {cause}", field.own_name()))?;
        Ok(())
    }

    pub(crate) fn scales(&self, format: Format, options: ReadOptions) -> Result<Scales, String> {
        let headed = self.column_units[Field::X as usize].or(self.column_units[Field::Y as usize]);
        let is_in_metres = self.is_ours && !self.mentions_other_unit;
        let stated_unit = headed.or(self.unit).or(is_in_metres.then_some(Unit::Metres));
        let unit = match agreed(stated_unit, options.unit, "--unit")? {
            Some(unit) => unit,
            None if format == Format::PeTrack => {
                return Err("does not state its unit; give it with --unit m, cm or mm".into());
            }
            None if self.mentions_other_unit => {
                let cause = "has a title that speaks of another unit than metres; head the column \
                             `x (m)` or `x (cm)`, or give --unit if the command has it";
                return Err(cause.into());
            }
            None => Unit::Metres,
        };
        let fps = agreed(self.fps, options.fps, "--fps")?;
        if let Some(fps) = fps.filter(|fps| !(MIN_FPS..=MAX_FPS).contains(fps)) {
            return Err(format!(
                "a frame rate of {fps} is not from {MIN_FPS} to {MAX_FPS}; correct it"
            ));
        }
        Ok(Scales { units: self.column_units.map(|own| own.unwrap_or(unit)), fps })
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
