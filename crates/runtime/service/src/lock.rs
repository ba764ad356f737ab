use std::sync::{Mutex, MutexGuard, PoisonError};

/// A thread that panicked elsewhere is no reason to stop writing the dataset.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
