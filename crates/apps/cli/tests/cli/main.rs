//! The binary as a user runs it. One test program, since each would have to be linked apart.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod depth;
mod files;
mod live;
mod reading;
mod site;
mod study;
mod support;
mod tracks;
mod tutorial;
