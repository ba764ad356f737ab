use pedway_core::Timestamp;

/// A frame's number and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FrameTime {
    /// The frame's number.
    pub frame: u64,
    /// When the frame was taken.
    pub time: Timestamp,
}
