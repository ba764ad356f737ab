//! What the bindings of both vendors share.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char};
use std::path::Path;

/// Declares a table of C functions, and `load`, which finds them all in a shared library.
///
/// The library is never unloaded: its threads may outlive any handle.
macro_rules! function_table {
    ($table:ident { $(fn $name:ident($($argument:ty),*) $(-> $result:ty)?;)* }) => {
        #[allow(non_snake_case)]
        pub(super) struct $table {
            $(pub(super) $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl $table {
            pub(super) fn load(path: &std::path::Path) -> Result<Self, String> {
                let describe = |error: libloading::Error| {
                    std::error::Error::source(&error).map_or(error.to_string(), |it| it.to_string())
                };
                // SAFETY: the user names this library as the vendor's, whose initialisers are sound.
                let library = unsafe { libloading::Library::new(path) }.map_err(describe)?;
                let library = std::mem::ManuallyDrop::new(library);
                Ok(Self {
                    // SAFETY: each signature is that of the vendor's header.
                    $($name: *unsafe { library.get(stringify!($name)) }.map_err(describe)?,)*
                })
            }
        }
    };
}
pub(crate) use function_table;

/// A copy of a C string; empty for null.
///
/// # Safety
/// `text` is null, or points to a string that ends in a zero byte.
pub(crate) unsafe fn copy_text(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().trim().to_owned()
}

/// A library's array; empty for null.
///
/// # Safety
/// `data` is null, or points to `len` items that stay unchanged for `'a`.
pub(crate) unsafe fn buffer<'a, T>(data: *const T, len: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if data.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(data, len) } }
}

/// `path` for C. One with a zero byte names no file, and so becomes the empty path.
pub(crate) fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_encoded_bytes()).unwrap_or_default()
}
