//! The interface between a crowd's movement and its rendering.

use crate::Kind;

/// Where one person is in one frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Walker {
    /// The person's id, which is the same from frame to frame and never reused.
    pub id: u64,
    /// The head's world x and y.
    pub position_m: [f64; 2],
    /// The head's velocity along world x and y.
    pub velocity_mps: [f64; 2],
    /// What the person looks like.
    pub kind: Kind,
    /// +1 if their companion, or their busy hand, is on the left; -1 if on the right.
    pub(crate) side: f64,
}

impl Walker {
    /// Makes a walker for a [`Motion`] of your own.
    pub fn new(id: u64, position_m: [f64; 2], velocity_mps: [f64; 2], kind: Kind) -> Self {
        Self { id, position_m, velocity_mps, kind, side: 1.0 }
    }
}

/// People moving through a site, one frame at a time.
pub trait Motion {
    /// Everyone in or near the area in the next frame, or `None` at the end.
    fn step(&mut self) -> Option<Vec<Walker>>;
}
