//! Problems that do not stop a recording from being read.

use std::fmt::Display;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The warnings of one recording. Each is logged once, however many readers meet its cause.
#[derive(Clone, Default)]
pub(crate) struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    /// A file that is damaged throughout must not fill the log or the memory.
    const MAX: usize = 100;

    pub(crate) fn add(&self, path: &Path, cause: impl Display) {
        let (mut all, warning) = (self.lock(), format!("{}: {cause}", path.display()));
        if all.len() < Self::MAX && !all.contains(&warning) {
            tracing::warn!("{warning}");
            all.push(warning);
        }
    }

    pub(crate) fn to_vec(&self) -> Vec<String> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
