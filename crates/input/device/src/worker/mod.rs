//! Vendor libraries in processes of their own.
//!
//! A call that hangs inside a library cannot be interrupted, and may hold a lock that every other
//! camera needs. So each listing and each open camera gets a worker, a copy of this program that
//! does that one job, and that is killed if it stops answering.

mod child;
mod parent;
mod protocol;

use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use self::parent::Workers;

/// Set in a worker's environment.
const WORKER_VARIABLE: &str = "PEDWAY_CAMERA_WORKER";

static IS_ENABLED: AtomicBool = AtomicBool::new(false);

/// Has every vendor library run in worker processes, so that a hang or a crash in it costs one
/// camera a few seconds. Without this call they run in the calling process.
///
/// Call it first in `main`. A worker is this same program, and does not return from the call.
pub fn isolate_cameras() {
    if std::env::var_os(WORKER_VARIABLE).is_some() {
        child::run();
    }
    IS_ENABLED.store(true, Ordering::Relaxed);
}

pub(crate) fn is_enabled() -> bool {
    IS_ENABLED.load(Ordering::Relaxed)
}
