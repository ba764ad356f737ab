use std::fmt;
use std::sync::Arc;

use pedway_core::{LocalTime, Timestamp};
use pedway_dataset::{Columns, ReadOptions};

/// How a measurement is made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What to take where a file is silent.
    pub read: ReadOptions,
    /// The columns of files that name them otherwise.
    pub columns: Columns,
    /// The times that count. Without a filter all do.
    pub times: Option<TimeFilter>,
    /// Whether earlier results may be replaced. A live run's and the inputs never are.
    pub force: bool,
}

type Predicate = dyn Fn(Timestamp, &LocalTime) -> bool + Send + Sync;

/// A choice of times. People are followed outside them too, so a trip keeps its origin.
#[derive(Clone)]
pub struct TimeFilter {
    pub(crate) description: String,
    pub(crate) selects: Arc<Predicate>,
}

impl TimeFilter {
    /// `selects` is given a time and the site's clock. The report quotes `description`.
    pub fn new(
        description: impl Into<String>,
        selects: impl Fn(Timestamp, &LocalTime) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { description: description.into(), selects: Arc::new(selects) }
    }
}

impl fmt::Debug for TimeFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TimeFilter").field(&self.description).finish()
    }
}
