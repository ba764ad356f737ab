// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod claims;
mod rotation;
