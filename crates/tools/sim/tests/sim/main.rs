//! What tests and training rely on the simulator for.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod crowd;
mod depth;
mod recorded;
mod trips;
