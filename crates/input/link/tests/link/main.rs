//! The link, between real Zenoh sessions on loopback.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod messages;
mod security;
