//! Agent processes and the service, over TLS on loopback.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod faults;
mod grid;
mod lenses;
mod link;
mod refusals;
