//! Vendor libraries in processes of their own.
//!
//! A call that hangs inside a library cannot be interrupted, and may hold a lock that every other
//! camera needs. So each listing and each open camera gets a worker, a copy of this program that
//! does that one job, and that is killed if it stops answering.

mod child;
mod parent;
mod protocol;

use std::ffi::OsString;
use std::sync::OnceLock;

pub(crate) use self::parent::Workers;

/// Set in a worker's environment.
const WORKER_VARIABLE: &str = "PEDWAY_CAMERA_WORKER";

/// Is set once cameras are to have workers.
static WORKER_ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Has every vendor library run in worker processes, so that a hang or a crash in it costs one
/// camera a few seconds. Without this call they run in the calling process.
///
/// Call it first in `main`. A worker is this same program, and does not return from the call.
pub fn isolate_cameras() {
    isolate_cameras_with(Vec::new());
}

/// As [`isolate_cameras`], in a program such as Python that comes to this call only when it is given
/// these `arguments`. The first is its name.
#[doc(hidden)]
pub fn isolate_cameras_with(arguments: Vec<OsString>) {
    if std::env::var_os(WORKER_VARIABLE).is_some() {
        child::run();
    }
    WORKER_ARGUMENTS.get_or_init(|| arguments);
}

pub(crate) fn is_enabled() -> bool {
    WORKER_ARGUMENTS.get().is_some()
}
