//! The version and the limits of the encoded format.

pub(crate) const VERSION: u8 = 1;

/// The most pixels along either side of a frame.
pub const MAX_SIDE: usize = 4096;

/// The most distinct values in a packed frame, since a difference of ranks and its sign must fit 16
/// bits. Frames with more are stored raw.
pub(crate) const MAX_PALETTE: usize = i16::MAX as usize;
