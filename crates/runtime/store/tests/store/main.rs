//! A run's folder: what may be written there, and how its tables rotate.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod claims;
mod rotation;
