//! The watch on rendered crowds, with cameras that are moved while it runs.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod stage;
mod watching;
