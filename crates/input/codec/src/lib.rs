//! Lossless depth compression for recordings and the wire.
//!
//! Depth cameras give few distinct values, so each pixel becomes its rank among those of its frame.
//! The rank is predicted from the last reading above it, and what remains is stored in as few bit
//! planes as eight neighbours need. Frames stand alone, and each ends with a checksum.
//! `docs/recordings.md` gives the layout and the measurements.
//!
//! ```
//! use pedway_codec::{Decoder, Encoder, dimensions};
//!
//! let floor = vec![4156_u16; 640 * 480];
//! let mut bytes = Vec::new();
//! Encoder::new().encode(640, 480, &floor, &mut bytes);
//! assert!(bytes.len() < 1000);
//!
//! let (width, height) = dimensions(&bytes)?;
//! let mut pixels = vec![0; width * height];
//! Decoder::new().decode(&bytes, &mut pixels)?;
//! assert_eq!(pixels, floor);
//! # Ok::<(), pedway_codec::Error>(())
//! ```

mod decode;
mod encode;
mod header;
mod planes;
mod predict;

use std::sync::LazyLock;

pub use decode::Decoder;
pub use encode::Encoder;
pub use header::dimensions;

/// Pixels along either side of a frame.
pub const MAX_SIDE: usize = 4096;

/// A difference of ranks and its sign must fit 16 bits. Frames with more values are stored raw.
const MAX_PALETTE: usize = i16::MAX as usize;

/// The widest vector instructions of this processor, unless `PEDWAY_PORTABLE` is set.
static INSTRUCTIONS: LazyLock<pulp::Arch> = LazyLock::new(|| {
    std::env::var_os("PEDWAY_PORTABLE").map_or_else(pulp::Arch::new, |_| pulp::Arch::Scalar)
});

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
    #[error("depth codec {0}, but this pedway reads {known}; upgrade pedway", known = header::VERSION)]
    UnknownVersion(u8),
    /// The caller's buffer does not fit the frame.
    #[error("the frame has {found} pixels, not {expected}")]
    WrongSize {
        /// Pixels in the buffer.
        expected: usize,
        /// Pixels in the frame.
        found: usize,
    },
}

/// A table that any `u16` indexes without a bounds check.
type Table<T> = Box<[T; 1 << 16]>;

fn table<T: Clone + Default>() -> Table<T> {
    // Built on the heap, as an agent's threads may have small stacks.
    vec![T::default(); 1 << 16].try_into().ok().expect("the lengths agree")
}

/// Empties `buffer` and fills it with `len` zeros, keeping its allocation.
fn zeroed<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) {
    buffer.clear();
    buffer.resize(len, T::default());
}
