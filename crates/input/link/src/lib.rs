//! The Zenoh link between camera agents, the service and signs.
//!
//! The service listens and everyone else connects to it by name: there is no broker, and nothing
//! is looked for by multicast or gossip. `docs/api.md` describes the keys and messages.
//!
//! ```
//! use pedway_link::{Body, Header, Listener, Security, Uplink};
//!
//! let port = std::net::TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
//! let endpoint = format!("tcp/127.0.0.1:{port}").parse()?;
//! let security = Security::default();
//!
//! let (heard, ears) = std::sync::mpsc::channel();
//! let listener = Listener::open(std::slice::from_ref(&endpoint), &security)?;
//! listener.on_message(move |camera, _| heard.send(camera.to_owned()).unwrap_or(()))?;
//!
//! let uplink = Uplink::open(&endpoint, &security)?;
//! let sender = uplink.sender("cam0")?;
//! while !sender.is_heard() {
//!     std::thread::sleep(std::time::Duration::from_millis(10));
//! }
//! sender.send(&Header::default(), Body::Fault("unplugged"))?;
//! assert_eq!(ears.recv()?, "cam0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod config;
mod credentials;
mod endpoint;
mod message;
mod runtime;
mod session;

use std::path::PathBuf;

pub use credentials::issue_credentials;
pub use endpoint::{Endpoint, Security};
pub use message::{Body, Header, Message, MessageError};
pub use runtime::use_one_link_thread;
pub use session::{Listener, Sender, Uplink};

/// Followed by a camera's id.
const CAMERA_KEY_PREFIX: &str = "pedway/camera/";
const OCCUPANCY_KEY: &str = "pedway/occupancy";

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
    /// TLS was asked for with nothing to prove who is who.
    #[error("{0} needs --credentials; make them with `pedway credentials`")]
    NoCredentials(Endpoint),
    /// A credential cannot be read or written.
    #[error("{path}: {cause}")]
    Credential {
        /// The file or folder.
        path: PathBuf,
        /// What is wrong, and the remedy.
        cause: String,
    },
    /// Zenoh refused.
    #[error("cannot {doing}: {cause}")]
    Zenoh {
        /// What was asked of it.
        doing: String,
        /// What it said.
        cause: String,
    },
}
