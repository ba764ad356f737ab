use std::io;

use pedway_core::limits::MAX_PEOPLE;

/// Why a frame was not taken.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DownstreamError {
    /// A sink or the backlog could not write. The stages are of no further use.
    #[error("{0}")]
    Io(#[source] io::Error),
    /// The frame's number did not rise.
    #[error("frame {frame} comes after frame {before}; frames must be in order")]
    #[allow(missing_docs)]
    OutOfOrder { frame: u64, before: u64 },
    /// The frame has more heads than any site holds.
    #[error("frame {frame} has {heads} heads and the limit is {MAX_PEOPLE}")]
    #[allow(missing_docs)]
    TooManyHeads { frame: u64, heads: usize },
}
