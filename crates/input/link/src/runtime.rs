//! Zenoh's threads, which only the process's environment can set.

// Setting a variable is a call into the C library, unsound while another thread reads one.
#![allow(unsafe_code)]

const VARIABLE: &str = "ZENOH_RUNTIME";

/// Makes Zenoh read and write its links on one thread, unless the user has set its threads.
///
/// Zenoh 1.10 lets its reading and its writing thread use one TLS stream with no lock between them.
/// When they meet the connection breaks and is made anew, and the frames under way are lost.
///
/// # Safety
/// No other thread may be running, so call it first in `main`.
pub unsafe fn use_one_link_thread() {
    if std::env::var_os(VARIABLE).is_none() {
        // SAFETY: the caller has no other thread.
        unsafe { std::env::set_var(VARIABLE, "(rx: (handover: tx), tx: (worker_threads: 1))") };
    }
}
