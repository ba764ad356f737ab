//! The HTTP API and the dashboard, on one thread of their own. `docs/api.md` lists the routes.
//!
//! The server asks a [`DataSource`] for what it shows, so nothing that a client does can hold up
//! whoever produces it.
//!
//! ```
//! use std::io::{Read, Write};
//! use pedway_server::{Access, Document, HeightPicture, Server, DataSource};
//!
//! struct Empty;
//! impl DataSource for Empty {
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
mod data_source;
mod error;
mod exchange;
mod pages;
mod questions;
mod routes;
mod serve;

pub use access::{Access, Port};
pub use data_source::{DataSource, Document, HeightPicture, Tally};
pub use error::ServerError;
pub use exchange::{Answer, Endpoint, Question};
pub use serve::Server;

/// The earlier name of [`DataSource`].
pub use data_source::DataSource as Subject;
