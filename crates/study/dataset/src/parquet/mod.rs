//! Parquet, through the column interface, which needs no Arrow.

mod column;
mod guard;
mod pages;
mod read;
mod write;

pub(crate) use read::ParquetFile;
pub(crate) use write::ParquetWriter;

/// The key in the file's metadata under which our layout has its version.
const VERSION_KEY: &str = "pedway.format";

/// The key under which a file without times may state its frame rate.
const FPS_KEY: &str = "pedway.fps";

/// The version that this release writes, and the newest that it reads.
const VERSION: &str = "1";
