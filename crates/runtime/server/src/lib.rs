//! The HTTP API and the dashboard, on one thread of their own. `docs/api.md` lists the routes.
//!
//! The server asks a [`Subject`] for what it shows, so nothing that a client does can hold up
//! whoever produces it.
//!
//! ```
//! use std::io::{Read, Write};
//! use pedway_server::{Access, Document, HeightPicture, Server, Subject};
//!
//! struct Empty;
//! impl Subject for Empty {
//!     fn document(&self, _: Document) -> Result<String, String> {
//!         Ok(r#"{"n":0}"#.to_owned())
//!     }
//!     fn height_map(&self) -> Option<HeightPicture> {
//!         None
//!     }
//! }
//!
//! let access = Access::new("127.0.0.1:0".parse()?, None)?;
//! let server = Server::start(access.bind()?, std::sync::Arc::new(Empty))?;
//!
//! let (mut client, mut reply) = (std::net::TcpStream::connect(server.address())?, String::new());
//! client.write_all(b"GET /api/occupancy HTTP/1.0\r\n\r\n")?;
//! client.read_to_string(&mut reply)?;
//! assert!(reply.ends_with(r#"{"n":0}"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod routes;
mod serve;

use std::io;
use std::net::SocketAddr;

pub use access::{Access, Port};
pub use serve::Server;

/// A text that the server shows. All are JSON but the metrics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    /// `/api/site`
    Site,
    /// `/api/occupancy`
    Occupancy,
    /// `/api/history`
    History,
    /// `/api/alerts`
    Alerts,
    /// `/api/health`
    Health,
    /// `/metrics`, in Prometheus's text format
    Metrics,
}

/// What the server shows. Each call should be quick, as all clients share one thread.
pub trait Subject: Send + Sync + 'static {
    /// The text as it is now. An `Err` is sent too, with the status 503.
    fn document(&self, which: Document) -> Result<String, String>;

    /// The newest height map, once there is one.
    fn height_map(&self) -> Option<HeightPicture>;
}

/// Heights in centimetres, row by row from the least y, each row from the least x.
#[derive(Clone, Debug, Default)]
pub struct HeightPicture {
    /// The frame set that it shows.
    pub frame: u64,
    /// Cells in a row.
    pub columns: usize,
    /// 0 where there is only floor or scenery.
    pub heights_cm: Vec<u8>,
    /// The outer edges: least x, least y, greatest x, greatest y.
    pub extent_m: [f64; 4],
}

/// Why the server cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServerError {
    /// Anyone on the network could watch.
    #[error(
        "{0} can be reached from other machines, so it needs a token; set PEDWAY_TOKEN or pass \
         --token-file (make one with `openssl rand -hex 16`)"
    )]
    NoToken(SocketAddr),
    /// The token is easy to guess, or would not survive a URL.
    #[error("the token must be 16 to 256 letters, digits or any of `-._~+/=`")]
    WeakToken,
    /// The system refused.
    #[error("cannot listen on {address}: {cause}; choose another address with --listen")]
    Listen {
        /// Where.
        address: SocketAddr,
        /// What it said.
        cause: io::Error,
    },
}
