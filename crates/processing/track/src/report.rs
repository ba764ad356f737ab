//! What the tracker tells its caller.

use pedway_core::Area;
use serde::{Deserialize, Serialize};

/// Someone who is in the area now, as far as is known now.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Person {
    /// The id that this person's rows will carry.
    pub id: u64,
    /// The Kalman filter's position, which is a prediction while the head is unseen.
    pub position_m: [f64; 2],
    /// The Kalman filter's velocity.
    pub velocity_mps: [f64; 2],
    /// The running mean of the head's height, or NaN if the detections have none.
    pub height_m: f64,
    /// The position in this person's first row.
    pub origin_m: [f64; 2],
}

/// One person in one frame: a row of the trajectories, which no later frame changes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrackPoint {
    /// The track's id. Ids count up from the tracker's first, with none left out.
    pub id: u64,
    /// The position as it was detected, or interpolated across a gap.
    pub position_m: [f64; 2],
    /// The position after the Savitzky-Golay filter.
    pub smoothed_m: [f64; 2],
    /// The forward difference of `smoothed_m`. A track's last row repeats the one before.
    pub velocity_mps: [f64; 2],
    /// The head's height, or NaN if the detections have none.
    pub height_m: f64,
    /// The head was unseen, or just over the edge, so that the position is filled in.
    pub interpolated: bool,
    /// The track has no later row.
    pub is_last: bool,
}

/// How a track began or ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Boundary {
    /// The person crossed the area's edge.
    Edge,
    /// The head appeared or vanished well inside the area.
    MidArea,
    /// The input began, ended or broke off, or the track reached its greatest age.
    Cut,
}

/// The summary of a track that has ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FinishedTrack {
    /// The id that its rows carry.
    pub id: u64,
    /// The frames of the first and the last row.
    pub frames: [u64; 2],
    /// The smoothed positions in the first and the last row.
    pub ends_m: [[f64; 2]; 2],
    /// The least rectangle that holds the smoothed positions.
    pub extent: Area,
    /// How the track began.
    pub began: Boundary,
    /// How the track ended.
    pub ended: Boundary,
    /// The length of the path through the smoothed positions.
    pub length_m: f64,
    /// The running mean of the head's height, or NaN if the detections have none.
    pub height_m: f64,
    /// How many of its rows are filled in.
    pub interpolated_rows: u64,
    /// It was once linked to a head far from where it was expected.
    pub jumped: bool,
    /// For most of its time an older track was closer than two heads usually are.
    pub doubled: bool,
}
