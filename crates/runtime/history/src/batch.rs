//! What one chunk of a table adds to the database.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use pedway_core::Timestamp;
use rusqlite::{OptionalExtension, Transaction, params};
use rustc_hash::FxHashMap;

use crate::database::QUARTER_MINUTES;
use crate::error::Result;
use crate::heat::{self, Cells};
use crate::quarters::{self, Minutes};

/// What a series counts. `docs/history.md` says what its sums are.
pub(crate) mod kind {
    pub(crate) const WATCHED: &str = "watched";
    pub(crate) const CAMERAS: &str = "cameras";
    pub(crate) const TRIP: &str = "trip";
    pub(crate) const TURNED_BACK: &str = "turned_back";
    pub(crate) const ROUTE: &str = "route";
    pub(crate) const MODEL: &str = "model";
    pub(crate) const LINE: &str = "line";
    pub(crate) const ZONE: &str = "zone";
}

/// One series over some time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub(crate) count: f64,
    pub(crate) amount: f64,
    /// For how long it was watched.
    pub(crate) secs: f64,
}

impl Sums {
    pub(crate) const ONE: Self = Self { count: 1.0, amount: 0.0, secs: 0.0 };
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.amount += other.amount;
        self.secs += other.secs;
    }
}

pub(crate) struct Batch<'a> {
    transaction: &'a Transaction<'a>,
    source: i64,
    /// By minute and series.
    totals: FxHashMap<(i64, i64), Sums>,
    pub(crate) heat: BTreeMap<i64, Cells>,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(transaction: &'a Transaction<'a>, source: i64) -> Self {
        Self { transaction, source, totals: FxHashMap::default(), heat: BTreeMap::new() }
    }

    /// The id of a series, which is made if it is new.
    pub(crate) fn series(&self, kind: &str, name: &str, detail: &str) -> Result<i64> {
        let mut find = self
            .transaction
            .prepare_cached("SELECT id FROM series WHERE (kind, name, detail) = (?, ?, ?)")?;
        let known = find.query_row([kind, name, detail], |row| row.get(0)).optional()?;
        let add = "INSERT INTO series (kind, name, detail) VALUES (?, ?, ?)";
        Ok(known.map_or_else(
            || self.transaction.prepare_cached(add)?.insert([kind, name, detail]),
            Ok,
        )?)
    }

    pub(crate) fn add(&mut self, minute: i64, series: i64, sums: Sums) {
        *self.totals.entry((minute, series)).or_default() += sums;
    }

    pub(crate) fn add_event(
        &self,
        time: Timestamp,
        [event, subject, message]: [&str; 3],
    ) -> Result<()> {
        let mut add =
            self.transaction.prepare_cached("INSERT INTO events VALUES (?, ?, ?, ?, ?)")?;
        add.execute(params![self.source, time.micros(), event, subject, message])?;
        Ok(())
    }

    /// Notes that the frames from `frame` on are in `minute`.
    pub(crate) fn add_frame(&self, frame: i64, minute: i64) -> Result<()> {
        let mut add =
            self.transaction.prepare_cached("INSERT OR IGNORE INTO frames VALUES (?, ?, ?)")?;
        add.execute([frame, self.source, minute])?;
        Ok(())
    }

    pub(crate) fn minute_of_frame(&self, frame: i64) -> Result<Option<i64>> {
        let find = "SELECT minute FROM frames WHERE frame <= ? ORDER BY frame DESC LIMIT 1";
        Ok(self
            .transaction
            .prepare_cached(find)?
            .query_row([frame], |row| row.get(0))
            .optional()?)
    }

    pub(crate) fn store(self) -> Result<()> {
        let (mut rows, mut by_quarter) =
            (BTreeMap::<_, Sums>::new(), BTreeMap::<_, Minutes>::new());
        for ((minute, series), sums) in self.totals {
            let start = quarters::first_minute(minute);
            rows.insert((1, minute, series), sums);
            *rows.entry((QUARTER_MINUTES, start, series)).or_default() += sums;
            by_quarter
                .entry(start)
                .or_default()
                .insert(((minute - start) as u8, series as u32), sums);
        }
        for (start, minutes) in by_quarter {
            quarters::add(self.transaction, start, self.source, minutes)?;
        }
        let mut add = self.transaction.prepare_cached(
            "INSERT INTO totals VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET \
             count = count + excluded.count, amount = amount + excluded.amount, secs = secs + excluded.secs",
        )?;
        for ((minutes, minute, series), Sums { count, amount, secs }) in rows {
            add.execute(params![minutes, minute, series, self.source, count, amount, secs])?;
        }
        self.heat
            .into_iter()
            .try_for_each(|(hour, cells)| heat::add(self.transaction, hour, self.source, cells))
    }
}
