//! Why the server cannot start.

use std::io;
use std::net::SocketAddr;

/// Why the server cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServerError {
    /// The address is off loopback and has no token, so anyone on the network could watch.
    #[error(
        "{0} can be reached from other machines, so it needs a token; set PEDWAY_TOKEN or pass \
         --token-file (make one with `openssl rand -hex 16`)"
    )]
    NoToken(SocketAddr),
    /// The token is easy to guess, or would not survive a URL.
    #[error("the token must be 16 to 256 letters, digits or any of `-._~+/=`")]
    WeakToken,
    /// The token for editing is that for viewing, which every wall display has.
    #[error("it is the token for viewing; make another with `openssl rand -hex 16`")]
    SameToken,
    /// The system refused the socket or the server's thread.
    #[error("cannot listen on {address}: {cause}; choose another address with --listen")]
    Listen {
        /// The address that was asked for.
        address: SocketAddr,
        /// The system's error.
        #[source]
        cause: io::Error,
    },
}
