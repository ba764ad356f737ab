//! The tracker on made-up heads whose true paths are known.

#![allow(clippy::unwrap_used)]

mod assignment;
mod edge;
mod gaps;
mod identity;
mod review;
mod smoothing;
mod support;
