use pedway_core::Site;

use crate::downstream::{FrameRecord, TrackRecord};

/// One of the CSV files.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The file's name in an output folder.
    pub file_name: &'static str,
    /// The file's first line, with the line break.
    pub header: &'static str,
    pub(super) rows: Rows,
}

/// The records that a table is made from, and the function that appends the lines for each.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rows {
    OfFrames(fn(&Site, &FrameRecord, &mut Vec<u8>)),
    OfTracks(fn(&Site, &TrackRecord, &mut Vec<u8>)),
}
