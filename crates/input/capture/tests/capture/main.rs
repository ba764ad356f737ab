//! Recordings as users have them, whole and damaged.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod assembly;
mod bags;
mod camera_info;
mod clocks;
mod damage;
mod errors;
mod folders;
mod oni;
mod orbbec;
mod own_format;
mod reference;
mod support;
mod times;
