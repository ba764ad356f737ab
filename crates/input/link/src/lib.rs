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
//! let (cameras, received) = std::sync::mpsc::channel();
//! let listener = Listener::open(std::slice::from_ref(&endpoint), &security)?;
//! listener.on_message(move |camera, _| cameras.send(camera.to_owned()).unwrap_or(()))?;
//!
//! let uplink = Uplink::open(&endpoint, &security)?;
//! let sender = uplink.sender("cam0")?;
//! while !sender.has_subscriber() {
//!     std::thread::sleep(std::time::Duration::from_millis(10));
//! }
//! sender.send(&Header::default(), Body::Fault("unplugged"))?;
//! assert_eq!(received.recv()?, "cam0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod config;
mod credentials;
mod endpoint;
mod error;
mod keys;
mod message;
mod runtime;
mod security;
mod session;

pub use credentials::issue_credentials;
pub use endpoint::Endpoint;
pub use error::LinkError;
pub use message::{Body, Header, Message, MessageError};
pub use runtime::use_one_link_thread;
pub use security::Security;
pub use session::{Listener, Sender, Uplink};
