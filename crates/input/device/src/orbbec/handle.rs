//! Calls into the SDK, and the objects that they return.

#![allow(unsafe_code)]

use std::ptr::null_mut;
use std::sync::Arc;

use super::api::{Api, Delete, Handle};
use super::log;
use crate::{DeviceError, ffi};

/// Calls an SDK function, adding its error argument, and gives a `Result`. Every handle that is
/// passed must be the context or an [`OwnedHandle`] of the kind that the function takes.
macro_rules! call {
    ($api:expr, $doing:expr, $function:ident($($argument:expr),*)) => {{
        let mut error = std::ptr::null_mut();
        #[allow(unsafe_code)]
        // SAFETY: handles are alive while their `OwnedHandle` is, and pointers outlive the call.
        let value = unsafe { ($api.$function)($($argument,)* &mut error) };
        $api.take_error($doing, error).map(|()| value)
    }};
}
pub(super) use call;

impl Api {
    pub(super) fn take_error(&self, doing: &'static str, error: Handle) -> Result<(), DeviceError> {
        if error.is_null() {
            return Ok(());
        }
        // SAFETY: the SDK made this error for us, and its message is copied before it is deleted.
        let cause = unsafe {
            let cause = ffi::copy_text((self.ob_error_get_message)(error));
            (self.ob_delete_error)(error);
            cause
        };
        Err(log::explain(doing, cause))
    }

    pub(super) fn own(self: &Arc<Self>, handle: Handle, delete: Delete) -> OwnedHandle {
        OwnedHandle(handle, delete, Arc::clone(self))
    }
}

/// An object of the SDK, or null, with the function that deletes it on drop.
pub(super) struct OwnedHandle(pub(super) Handle, Delete, Arc<Api>);

impl Drop for OwnedHandle {
    fn drop(&mut self) {
        let mut error = null_mut();
        if !self.0.is_null() {
            // SAFETY: the handle is ours alone, and was paired with its own delete function.
            unsafe { (self.1)(self.0, &mut error) };
        }
        self.2.take_error("free an object", error).ok();
    }
}
