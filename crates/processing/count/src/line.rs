//! Crossings of a line, with hysteresis.
//!
//! Steps over the line are summed with their sign while someone stays near it. The sum becomes a
//! crossing, or nothing, once they have moved away.

use glam::DVec2;
use pedway_core::geometry;
use pedway_core::site::Line;
use serde::{Deserialize, Serialize};

use crate::FrameTime;

/// A position this near a line is on it, and so on neither side.
const ON_LINE_M: f64 = 1e-5;

/// The way in which a line is crossed, looking from its first point to its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Direction {
    /// From the right to the left.
    Forward,
    /// From the left to the right.
    Backward,
}

impl Direction {
    /// The word for it in the outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

/// One person's passage over one line. Crossings sort by time, then by person, then by line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The first frame in which the person was on the far side.
    pub at: FrameTime,
    /// The person's id.
    pub id: u64,
    /// The line, as an index into the site's.
    pub line: usize,
    /// Which way the person went.
    pub direction: Direction,
}

/// One person's dealings with one line.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct LineState {
    /// The last position that was not on the line.
    last_m: Option<[f64; 2]>,
    /// Forward steps less backward ones, since the person was last away from the line.
    net_steps: i64,
    /// The first such step in each direction.
    first_steps: [Option<FrameTime>; 2],
}

impl LineState {
    /// Takes the next position, and says whether it is away from the line.
    pub(crate) fn advance(&mut self, line: &Line, at: FrameTime, position_m: [f64; 2]) -> bool {
        let distance_m = geometry::distance_m(geometry::segments(&line.points), position_m);
        if distance_m < ON_LINE_M {
            return false;
        }
        if let Some(from_m) = self.last_m.replace(position_m) {
            let step = [from_m, position_m].map(DVec2::from);
            let sign: i64 = geometry::segments(&line.points).map(|it| sign_of(step, it)).sum();
            if sign != 0 {
                self.net_steps += sign;
                self.first_steps[usize::from(sign < 0)].get_or_insert(at);
            }
        }
        distance_m > line.sway_m
    }

    /// The crossing that the steps so far amount to. They are then forgotten.
    pub(crate) fn take(&mut self, id: u64, line: usize) -> Option<Crossing> {
        let [forward, backward] = std::mem::take(&mut self.first_steps);
        let (at, direction) = match std::mem::take(&mut self.net_steps) {
            0 => return None,
            1.. => (forward?, Direction::Forward),
            _ => (backward?, Direction::Backward),
        };
        Some(Crossing { at, id, line, direction })
    }
}

/// 1 if the step crosses the segment from its right to its left, -1 the other way, and otherwise 0.
fn sign_of([from, to]: [DVec2; 2], [start, end]: [DVec2; 2]) -> i64 {
    let is_left = |[a, b]: [DVec2; 2], point: DVec2| (b - a).perp_dot(point - a) > 0.0;
    // A step through a corner of the line falls to just one of the segments that meet there.
    if is_left([from, to], start) == is_left([from, to], end) {
        return 0;
    }
    i64::from(is_left([start, end], to)) - i64::from(is_left([start, end], from))
}
