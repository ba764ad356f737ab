//! The rows that are scored.

/// A head in one frame, true or found.
#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    /// The frame set's number.
    pub frame: u64,
    /// The id of the person or track, which occurs at most once in a frame. A detection has none.
    pub id: Option<u64>,
    /// World x and y.
    pub position_m: [f64; 2],
    /// The name of the final route.
    pub route: Option<String>,
    /// What sort of true person this is, such as `child`.
    pub kind: Option<String>,
}

impl Observation {
    /// Makes an observation with no route or kind.
    pub fn new(frame: u64, id: Option<u64>, position_m: [f64; 2]) -> Self {
        Self { frame, id, position_m, route: None, kind: None }
    }
}
