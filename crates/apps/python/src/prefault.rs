//! Asking the system for a column's next pages in one call.
//!
//! A fault for each page as it is first written costs a fifth of the time that a large file takes.

use std::collections::TryReserveError;

/// Makes room in `column` for `more` values, in pages that are ready to be written.
pub(crate) fn reserve<T>(column: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    column.try_reserve(more)?;
    #[cfg(target_os = "linux")]
    #[allow(unsafe_code)]
    // SAFETY: these pages all hold part of the column, and the advice changes no byte of them. Where
    // it is refused, as before Linux 5.14, they fault one by one.
    unsafe {
        let page_bytes = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let room = column.spare_capacity_mut()[..more].as_mut_ptr_range();
        let start = room.start.map_addr(|it| it - it % page_bytes);
        libc::madvise(start.cast(), room.end.addr() - start.addr(), libc::MADV_POPULATE_WRITE);
    }
    Ok(())
}
