//! The history of one folder: bringing it up to date, and asking it.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, TryLockError};

use pedway_core::{Site, Timestamp};
use pedway_store::layout;
use rusqlite::Connection;

use crate::error::{HistoryError, Result};
use crate::sources::Indexer;
use crate::{Events, Heat, Range, TotalsByStep, database, events, heat, totals};

/// The history of a run's folder. One thread may update it while others ask it.
pub struct History {
    database: PathBuf,
    indexer: Mutex<Indexer>,
    /// Holds the database if the folder cannot.
    _scratch: Option<tempfile::TempDir>,
}

impl History {
    /// Opens the database in `folder`, or makes it. If that cannot be written, or is not pedway's, a
    /// temporary one is used. It fails if `folder` holds no run.
    pub fn open(folder: &Path) -> Result<Self> {
        pedway_store::RunFolder::open(folder)?;
        let at = |database: PathBuf, scratch| -> Result<Self> {
            let foreign = || HistoryError::Database("is some other database".into());
            let connection = database::open(&database)?.ok_or_else(foreign)?;
            let indexer = Mutex::new(Indexer::new(folder, connection)?);
            Ok(Self { database, indexer, _scratch: scratch })
        };
        at(folder.join(layout::HISTORY), None).or_else(|error| {
            tracing::warn!(
                "{}: the history is kept in a temporary file, as {error}",
                folder.display()
            );
            let scratch = tempfile::tempdir()?;
            at(scratch.path().join(layout::HISTORY), Some(scratch))
        })
    }

    /// Takes in the rows that the tables have gained, and forgets those that they have lost.
    pub fn update(&self) -> Result<()> {
        self.indexer.lock().unwrap_or_else(PoisonError::into_inner).update(&|| true).map(drop)
    }

    /// As [`Self::update`], for as long as `goes_on` says so and no other thread is updating. It
    /// returns whether the history is then whole.
    pub fn update_while(&self, goes_on: impl Fn() -> bool) -> Result<bool> {
        match self.indexer.try_lock() {
            Ok(mut indexer) => indexer.update(&goes_on),
            Err(TryLockError::Poisoned(indexer)) => indexer.into_inner().update(&goes_on),
            Err(TryLockError::WouldBlock) => Ok(false),
        }
    }

    /// The totals over `range`, whose times are read in the time zone of `site`.
    pub fn totals(&self, range: &Range, site: &Site) -> Result<TotalsByStep> {
        self.ask(range, site, |reader, edges| totals::read(reader, edges, range.has_steps(), site))
    }

    /// What happened in `range`, and the alerts and outages that reach into it.
    pub fn events(&self, range: &Range, site: &Site) -> Result<Events> {
        self.ask(range, site, |reader, edges| events::read(reader, ends(edges), &site.local_time()))
    }

    /// Where on the area of `site` people were, in the whole hours that `range` touches.
    pub fn heat(&self, range: &Range, site: &Site) -> Result<Heat> {
        self.ask(range, site, |reader, edges| heat::read(reader, ends(edges), site))
    }

    /// The instants at which `range` begins and ends. An end that it leaves open is that of the data.
    pub fn times(&self, range: &Range, site: &Site) -> Result<[Timestamp; 2]> {
        self.ask(range, site, |_, edges| Ok(ends(edges).map(crate::range::start_of)))
    }

    fn ask<T>(
        &self,
        range: &Range,
        site: &Site,
        read: impl FnOnce(&Connection, &[i64]) -> Result<T>,
    ) -> Result<T> {
        let mut reader = database::connect(&self.database)?;
        // All that is read is then of one moment.
        let reader = reader.transaction()?;
        read(&reader, &range.edges(totals::extent(&reader)?, &site.local_time())?)
    }
}

fn ends(edges: &[i64]) -> [i64; 2] {
    [edges[0], edges[edges.len() - 1]]
}
