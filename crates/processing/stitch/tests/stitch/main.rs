//! The stitcher, on scenes simple enough to know the answer.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod background;
mod geometry;
mod holes;
mod scene;
