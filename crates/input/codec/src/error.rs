//! Why a frame cannot be decoded.

use crate::format::VERSION;

/// Why bytes cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes were changed or cut short, or never were a frame.
    #[error("the frame fails its checksum")]
    Damaged,
    /// The checksum holds, but no encoder writes such a frame.
    #[error("the frame contradicts itself")]
    Malformed,
    /// A later release wrote the frame.
    #[error("depth codec {0}, but this pedway reads {known}; upgrade pedway", known = VERSION)]
    UnknownVersion(u8),
    /// The caller's buffer does not fit the frame.
    #[error("the frame has {found} pixels, not {expected}")]
    WrongSize {
        /// The number of pixels in the buffer.
        expected: usize,
        /// The number of pixels in the frame.
        found: usize,
    },
}
