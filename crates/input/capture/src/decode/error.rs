//! Why a frame cannot be decoded.

use std::error::Error;
use std::fmt::{self, Display};
use std::panic::AssertUnwindSafe;

/// Why a frame cannot be decoded. The message names the frame.
#[derive(Debug)]
pub struct DecodeError {
    pub(super) frame: String,
    pub(super) fault: Fault,
}

/// The cause of a [`DecodeError`], for a caller to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeErrorKind {
    /// This frame alone is broken or lost, so the rest are worth reading.
    Damaged,
    /// The image is not one 16-bit channel: it is 8-bit or colour, for example.
    NotDepth,
    /// The image has another size than its camera's intrinsics.
    WrongSize,
    /// A later release of pedway compressed the frame.
    NewerFormat,
    /// The image is too large, or uses a feature of its format that pedway does not read.
    Unsupported,
    /// The system does not allow the image file to be read.
    PermissionDenied,
}

impl DecodeError {
    /// What went wrong.
    pub fn kind(&self) -> DecodeErrorKind {
        self.fault.kind
    }

    /// Whether this frame alone is broken, so that the rest are worth reading. Otherwise the input
    /// is of the wrong kind: another size, 8-bit, or colour.
    pub fn is_damage(&self) -> bool {
        self.kind() == DecodeErrorKind::Damaged
    }

    /// Logs that the frame is skipped, unless so many were before that they are only counted.
    #[doc(hidden)]
    pub fn warn_unless_many(&self, skipped_before: u64) {
        if skipped_before < 20 {
            tracing::warn!("{self}; the frame is skipped");
        }
    }
}

impl Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = if self.is_damage() { "damaged: " } else { "" };
        write!(f, "{}: {prefix}{}", self.frame, self.fault.message)
    }
}

impl Error for DecodeError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.fault.source.as_ref().map(|source| &*source.0 as _)
    }
}

/// A [`DecodeError`] without the name of the frame, which the decoder of a format does not know.
#[derive(Debug)]
pub(super) struct Fault {
    kind: DecodeErrorKind,
    message: String,
    /// A boxed error is not unwind-safe by itself, but this one is only ever read.
    source: Option<AssertUnwindSafe<Box<dyn Error + Send + Sync>>>,
}

impl Fault {
    pub(super) fn new(kind: DecodeErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), source: None }
    }

    /// A fault with the message of `source`.
    pub(super) fn caused_by(
        kind: DecodeErrorKind,
        source: impl Error + Send + Sync + 'static,
    ) -> Self {
        Self { kind, message: source.to_string(), source: Some(AssertUnwindSafe(Box::new(source))) }
    }
}

pub(super) fn damaged(cause: impl Display) -> Fault {
    Fault::new(DecodeErrorKind::Damaged, cause)
}

pub(super) fn unsupported(cause: impl Display) -> Fault {
    Fault::new(DecodeErrorKind::Unsupported, cause)
}

pub(super) fn not_depth(kind: impl Display) -> Fault {
    let message = format_args!("is {kind}; pedway needs depth as one 16-bit channel");
    Fault::new(DecodeErrorKind::NotDepth, message)
}
