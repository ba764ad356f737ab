/// One head in one frame set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detection {
    /// World x of the middle of the head.
    pub x_m: f64,
    /// World y of the middle of the head.
    pub y_m: f64,
    /// Height of the top of the head above the floor.
    pub height_m: f64,
    /// The detector's belief that this is a head, from 0 to 1.
    pub score: f64,
}
