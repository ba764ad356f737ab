//! The SDK's log, which often names the cause of an error that a later call only hints at.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{DeviceError, Driver, ffi};

/// The first warning since a camera began to be opened.
static FIRST_WARNING: Mutex<Option<String>> = Mutex::new(None);

/// The SDK's log callback.
pub(super) unsafe extern "C" fn keep_first(_: c_int, line: *const c_char, _: *mut c_void) {
    // SAFETY: the SDK passes a string that lasts for the call.
    let line = unsafe { ffi::copy_text(line) };
    // The time, the level and the place in the SDK's source come first, each in brackets.
    let mut message = line.as_str();
    while let Some((_, rest)) = message.strip_prefix('[').and_then(|it| it.split_once(']')) {
        message = rest.trim_start();
    }
    first_warning().get_or_insert_with(|| message.to_owned());
}

pub(super) fn forget() {
    *first_warning() = None;
}

/// The error of a call that the SDK refused with `cause`.
pub(super) fn explain(doing: &'static str, cause: String) -> DeviceError {
    let cause = match &*first_warning() {
        Some(warning) if !warning.contains(&cause) => format!("{cause} (at first: {warning})"),
        _ => cause,
    };
    match cause.contains("extensions/") {
        true => DeviceError::NoExtensions { doing, cause },
        false => DeviceError::Vendor { driver: Driver::Orbbec, doing, cause },
    }
}

fn first_warning() -> MutexGuard<'static, Option<String>> {
    FIRST_WARNING.lock().unwrap_or_else(PoisonError::into_inner)
}
