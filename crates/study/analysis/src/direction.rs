//! Which way along the site each trajectory goes.

use pedway_core::Site;
use serde::Serialize;

use crate::load::{Track, length};

/// A trajectory has a direction if it ends this far along the axis from where it began.
const MIN_ADVANCE_M: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Direction {
    Forward,
    Backward,
    /// They crossed the axis, stood, or came back to where they began.
    Neither,
}

impl Direction {
    pub(crate) const ALL: [Self; 3] = [Self::Forward, Self::Backward, Self::Neither];
    pub(crate) const OPPOSED: [Self; 2] = [Self::Forward, Self::Backward];

    pub(crate) fn name(self) -> &'static str {
        ["forward", "backward", "neither"][self as usize]
    }
}

/// The line along which directions are told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WalkingAxis {
    /// It has length 1, and points forward.
    unit: [f64; 2],
    /// What to call the forward and the backward direction.
    labels: [&'static str; 2],
}

impl WalkingAxis {
    /// The site's flow, or else whichever of x and y people cover more of.
    pub(crate) fn of(site: &Site, tracks: &[Track]) -> Self {
        if let Some(flow) = site.flow {
            let unit = flow.direction.map(|part| part / length(flow.direction));
            return Self { unit, labels: ["with the flow", "against the flow"] };
        }
        let covered_m =
            |axis: usize| tracks.iter().map(|t| t.displacement_m()[axis].abs()).sum::<f64>();
        match covered_m(0) >= covered_m(1) {
            true => Self { unit: [1.0, 0.0], labels: ["towards +x", "towards −x"] },
            false => Self { unit: [0.0, 1.0], labels: ["towards +y", "towards −y"] },
        }
    }

    /// Whichever of x (0) and y (1) it runs nearer to.
    pub(crate) fn main_axis(&self) -> usize {
        usize::from(self.unit[1].abs() > self.unit[0].abs())
    }

    pub(crate) fn direction(&self, track: &Track) -> Direction {
        let [x, y] = track.displacement_m();
        match x * self.unit[0] + y * self.unit[1] {
            along_m if along_m > MIN_ADVANCE_M => Direction::Forward,
            along_m if along_m < -MIN_ADVANCE_M => Direction::Backward,
            _ => Direction::Neither,
        }
    }

    pub(crate) fn label(&self, direction: Direction) -> &'static str {
        self.labels.get(direction as usize).unwrap_or(&"neither way")
    }
}
