//! What a user should be told of how a file is read.

use pedway_core::plausibility::Plausibility;

use crate::field::{Content, Field};
use crate::{Input, Reader};

/// What was assumed of a file, and why its rows may not be people.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// What the file does not state, and was taken from its numbers or its tool's custom.
    pub assumptions: Vec<String>,
    /// Why the rows, as they are read, cannot be people walking. Each ends with its remedy.
    pub doubts: Vec<String>,
}

impl Input<'_> {
    /// Looks at the first rows. It says nothing of a file that cannot be read, since reading that
    /// gives the error.
    pub fn remarks(self) -> Remarks {
        let mut remarks = Remarks::default();
        let path = self.path.display();
        // A pipe can be read only once.
        if !self.path.is_file() && !self.path.is_dir() {
            return remarks;
        }
        let mut people = Plausibility::default();
        let read = self.read_files(|file| {
            let mut reader = Reader::open_as(file, Content::Sightings)?;
            remarks.assumptions.extend(reader.assumptions().map(|it| format!("{path} {it}")));
            let has_ids = reader.has(Field::Id);
            while !people.has_enough()
                && let Some(row) = reader.next_row()?
            {
                people.add(has_ids.then_some(row.id), row.time, row.position_m, row.height_m);
            }
            Ok(!people.has_enough())
        });
        if read.is_ok() {
            let Self { unit_flag, columns_flag, .. } = self;
            let remedy = format!("check {unit_flag}, --fps and {columns_flag}");
            remarks.doubts.extend(people.doubt().map(|it| format!("{path}: {it}; {remedy}")));
        }
        remarks
    }
}
