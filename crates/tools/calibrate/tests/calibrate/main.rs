//! What needs no OpenCV. Calibration itself is tested through the binary.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod drafts;
mod site_text;
