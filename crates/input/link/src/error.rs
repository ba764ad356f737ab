//! Why the link cannot be opened or used.

use std::io;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::str::FromStr;

use crate::Endpoint;

pub(crate) const CREDENTIALS_REMEDY: &str =
    "give --credentials one of the folders that `pedway credentials` made";

/// Why the link cannot be opened or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The text is no endpoint.
    #[error("{0:?} is not an endpoint; write tls/HOST:PORT, or tcp/HOST:PORT")]
    BadEndpoint(String),
    /// Depth would cross a network in the clear.
    #[error(
        "{0} leaves this machine without TLS; use a tls/ endpoint with --credentials (make them \
         with `pedway credentials`), or pass --insecure-link"
    )]
    Unprotected(Endpoint),
    /// A `tls/` endpoint was given without credentials.
    #[error("{0} needs --credentials; make them with `pedway credentials`")]
    NoCredentials(Endpoint),
    /// A credential is not a PEM file, or cannot be generated.
    #[error("{path}: {cause}")]
    Credential {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
    /// The folder holds credentials already, and they are never overwritten.
    #[error("{path}: exists; choose another folder")]
    #[non_exhaustive]
    CredentialsExist {
        /// The folder of the role that is there already.
        path: PathBuf,
    },
    /// A certificate or a key cannot be read.
    #[error("{path}: cannot read: {}; {CREDENTIALS_REMEDY}", .source.0)]
    #[non_exhaustive]
    CredentialUnreadable {
        /// The file that cannot be read.
        path: PathBuf,
        /// The system's error, wrapped so that a `LinkError` stays unwind-safe.
        source: AssertUnwindSafe<io::Error>,
    },
    /// New credentials cannot be written.
    #[error("{path}: cannot write: {}", .source.0)]
    #[non_exhaustive]
    CredentialUnwritable {
        /// The folder that cannot be written.
        path: PathBuf,
        /// The system's error, wrapped so that a `LinkError` stays unwind-safe.
        source: AssertUnwindSafe<io::Error>,
    },
    /// A call to Zenoh failed.
    #[error("cannot {doing}: {cause}")]
    Zenoh {
        /// The action that failed, such as "send".
        doing: String,
        /// Zenoh's own message.
        cause: String,
    },
}
// This is here because errors hold endpoints, so `endpoint` cannot depend on them in turn.
impl FromStr for Endpoint {
    type Err = LinkError;

    fn from_str(text: &str) -> Result<Self, LinkError> {
        Self::parse(text).ok_or_else(|| LinkError::BadEndpoint(text.to_owned()))
    }
}
