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

#[cfg(target_arch = "x86_64")]
mod avx512;
mod buffer;
mod decode;
mod encode;
mod error;
mod format;
mod header;
mod planes;
mod predict;
mod simd;

pub use decode::Decoder;
pub use encode::Encoder;
pub use error::Error;
pub use format::MAX_SIDE;
pub use header::dimensions;
