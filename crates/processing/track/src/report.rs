//! What the tracker tells its caller.

/// Someone who is in the area now, as far as is known now.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Person {
    /// The id that this person's rows will carry.
    pub id: u64,
    /// Filtered, or predicted while the head is unseen.
    pub position_m: [f64; 2],
    /// Filtered.
    pub velocity_mps: [f64; 2],
    /// A running mean; NaN if the detections have no height.
    pub height_m: f64,
    /// Where the first row lies.
    pub origin_m: [f64; 2],
}

/// One person in one frame, for good.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// Ids count up from the tracker's first, with none left out.
    pub id: u64,
    /// As detected, or filled in.
    pub position_m: [f64; 2],
    /// After the Savitzky-Golay filter.
    pub smoothed_m: [f64; 2],
    /// Forward difference of `smoothed_m`; a track's last row repeats the one before.
    pub velocity_mps: [f64; 2],
    /// NaN if the detections have no height.
    pub height_m: f64,
    /// The head was unseen, or just over the edge, so that the position is filled in.
    pub interpolated: bool,
    /// The track has no later row.
    pub is_last: bool,
}

/// How a track began or ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// The person crossed the area's edge.
    Edge,
    /// The head appeared or vanished well inside the area.
    MidArea,
    /// The input began, ended or broke off, or the track reached its greatest age.
    Cut,
}

/// A track that has all its rows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finished {
    /// As in its rows.
    pub id: u64,
    /// Of the first and the last row.
    pub frames: [u64; 2],
    /// Smoothed position in the first and the last row.
    pub ends_m: [[f64; 2]; 2],
    /// How it began.
    pub began: Boundary,
    /// How it ended.
    pub ended: Boundary,
    /// Along the smoothed positions.
    pub length_m: f64,
    /// A running mean; NaN if the detections have no height.
    pub height_m: f64,
    /// How many of its rows are filled in.
    pub interpolated_rows: u64,
    /// It was once linked to a head far from where it was expected.
    pub jumped: bool,
    /// For most of its time an older track was closer than two heads usually are.
    pub doubled: bool,
}
