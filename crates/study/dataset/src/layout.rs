//! The names that each tool gives its columns, and finding the columns of a file by them.

use pedway_table::Headings;

use crate::columns::Choice;
use crate::field::{Content, FIELD_COUNT, Field};
use crate::{Columns, Unit};

/// The place of each field among a file's columns, counted from 0.
pub(crate) type Places = [Option<usize>; FIELD_COUNT];

/// How one tool names its columns.
#[derive(Debug, PartialEq)]
pub(crate) struct Layout {
    /// The names of each field, as [`Headings`] takes them.
    names: &'static [(Field, &'static str)],
    /// The tool's unit of length, which holds unless the file or the user gives another.
    pub(crate) unit: Option<Unit>,
    /// Whether a row is a footstep, which each person takes at their own time.
    pub(crate) is_stepwise: bool,
}

const fn in_metres(names: &'static [(Field, &'static str)]) -> Layout {
    Layout { names, unit: Some(Unit::Metres), is_stepwise: false }
}

/// pedway's own names, and those of PeTrack and trackpy.
pub(crate) const USUAL: Layout = Layout { names: &Field::NAMED, unit: None, is_stepwise: false };

// A simulator's z is the level of the floor, and so no height of a head.
const JUPEDSIM: Layout = in_metres(&[
    (Field::Id, "id"),
    (Field::Frame, "frame"),
    (Field::X, "pos_x"),
    (Field::Y, "pos_y"),
]);
const VADERE: Layout = Layout {
    is_stepwise: true,
    ..in_metres(&[
        (Field::Id, "pedestrianId"),
        (Field::Time, "simTime"),
        (Field::X, "startX"),
        (Field::Y, "startY"),
    ])
};
const CROWD_IT: Layout = in_metres(&[
    (Field::Id, "pedID"),
    (Field::Time, "time"),
    (Field::X, "posX"),
    (Field::Y, "posY"),
]);
const PATHFINDER: Layout =
    in_metres(&[(Field::Id, "id"), (Field::Time, "t"), (Field::X, "x"), (Field::Y, "y")]);
// Whichever column comes first has the name of the table before its own.
const VISWALK: Layout = in_metres(&[
    (Field::Id, "no|$pedestrian:no"),
    (Field::Time, "simSec|$pedestrian:simSec"),
    (Field::X, "coordCentX|$pedestrian:coordCentX"),
    (Field::Y, "coordCentY|$pedestrian:coordCentY"),
]);
/// The published trajectories of Dutch railway stations.
const STATION: Layout = Layout {
    unit: Some(Unit::Millimetres),
    ..in_metres(&[
        (Field::Id, "tracked_object|object_identifier"),
        (Field::Time, "timestampms"),
        (Field::X, "x_pos|x_position_mm"),
        (Field::Y, "y_pos|y_position_mm"),
    ])
};

/// In the order in which they are tried.
pub(crate) const LAYOUTS: [&Layout; 7] =
    [&USUAL, &JUPEDSIM, &VADERE, &CROWD_IT, &PATHFINDER, &VISWALK, &STATION];

impl Layout {
    /// The first layout that `headings` fit, and where its fields are. The error continues a
    /// sentence about the file.
    pub(crate) fn fitting(
        headings: &Headings,
        content: Content,
        chosen: &Columns,
    ) -> Result<(&'static Self, Places), String> {
        let fit = |layout: &'static Self| Ok((layout, layout.places(headings, content, chosen)?));
        fit(&USUAL).or_else(|cause| LAYOUTS.into_iter().find_map(|it| fit(it).ok()).ok_or(cause))
    }

    /// The names that a header must have, or `None` if this layout lacks a needed field.
    pub(crate) fn required(&self, content: Content, chosen: &Columns) -> Option<Vec<String>> {
        let mut required = Vec::new();
        for &either in content.required() {
            match either.iter().find_map(|&field| chosen.of(field)) {
                Some(Choice::Name(name)) => required.push(spellings(name)),
                Some(Choice::Place(_)) => {}
                None => {
                    let names = either.iter().filter_map(|&field| self.names_of(field));
                    required.push(names.map(str::to_owned).reduce(|a, b| a + "|" + &b)?);
                }
            }
        }
        Some(required)
    }

    fn names_of(&self, field: Field) -> Option<&'static str> {
        self.names.iter().find(|named| named.0 == field).map(|named| named.1)
    }

    fn places(
        &self,
        headings: &Headings,
        content: Content,
        chosen: &Columns,
    ) -> Result<Places, String> {
        let fields = || Field::NAMED.into_iter().map(|it| it.0).filter(|&it| content.reads(it));
        let mut places = [None; FIELD_COUNT];
        for (field, choice) in fields().filter_map(|field| Some((field, chosen.of(field)?))) {
            let place = match choice {
                Choice::Name(name) => place_of(headings, name)?,
                Choice::Place(place) => headings.unit_at(*place).map(|_| *place),
            };
            let place =
                place.ok_or_else(|| format!("has no column {choice}, {}", only(headings)))?;
            if places.contains(&Some(place)) {
                return Err(format!(
                    "has its column {choice} named twice; give each field its own"
                ));
            }
            places[field as usize] = Some(place);
        }
        let taken = places;
        for field in fields().filter(|&field| chosen.of(field).is_none()) {
            let found = self.names_of(field).map(|names| headings.find(names)).transpose()?;
            let place = found.flatten().map(|(place, _)| place);
            places[field as usize] = place.filter(|_| !taken.contains(&place));
        }
        let is_absent = |either: &&&[Field]| either.iter().all(|&it| places[it as usize].is_none());
        match content.required().iter().find(is_absent) {
            Some(either) => {
                let keys: Vec<_> = either.iter().map(|field| field.key()).collect();
                Err(format!("has no column `{}`, {}", keys.join("` or `"), only(headings)))
            }
            None => Ok(places),
        }
    }
}

/// The heading that is spelt just so, or else the one that matches whatever its case and unit.
fn place_of(headings: &Headings, name: &str) -> Result<Option<usize>, String> {
    match headings.written().position(|written| written == name) {
        Some(place) => Ok(Some(place)),
        None => Ok(headings.find(&spellings(name))?.map(|(place, _)| place)),
    }
}

/// The names that a heading may go by, as [`Headings`] takes them.
fn spellings(name: &str) -> String {
    let name = name.split(['(', '[', '/']).next().unwrap_or(name);
    let name = name.trim_end_matches(char::is_numeric).strip_suffix("-PID").unwrap_or(name);
    format!("{name}|$pedestrian:{name}")
}

fn only(headings: &Headings) -> String {
    const MAX_LISTED: usize = 16;
    let names: Vec<_> = headings.written().take(MAX_LISTED).map(str::escape_debug).collect();
    let names: Vec<_> = names.iter().map(ToString::to_string).collect();
    let more = if headings.written().len() > MAX_LISTED { " and more" } else { "" };
    format!("only {}{more}", names.join(", "))
}
