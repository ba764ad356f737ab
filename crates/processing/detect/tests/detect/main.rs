//! The detector with its embedded weights, on rendered scenes that training never saw.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod heads;
mod weights;
