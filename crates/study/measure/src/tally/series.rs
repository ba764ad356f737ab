//! Flow, density and speed over time, in intervals that lengthen to suit the data.

use std::collections::BTreeMap;

use pedway_core::{Site, Timestamp};
use pedway_count::ZoneState;
use serde::{Deserialize, Serialize};

use super::Totals;
use super::zone::Means;

/// Each length of an interval divides the next. After the last they double.
const BIN_SECS: [i64; 7] = [5, 10, 30, 60, 300, 900, 3600];

/// Short intervals hold few people, so that many of them would show little but chance.
const SHORT_SECS: i64 = 60;
const MAX_SHORT_BINS: i64 = 75;
const MAX_BINS: i64 = 200;

/// Every time zone is a whole number of quarter hours from UTC.
const LONGEST_IN_ONE_HOUR_SECS: i64 = 900;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bin {
    pub(crate) totals: Totals,
    pub(crate) zones: Vec<Means>,
}

impl Bin {
    /// People per metre and second, for a count at a line of this length.
    pub(crate) fn flow(&self, crossings: u64, length_m: f64) -> Option<f64> {
        let secs = self.totals.watched_secs;
        (secs > 0.0).then(|| crossings as f64 / length_m / secs)
    }

    fn merge(&mut self, other: &Self) {
        self.totals.merge(&other.totals);
        self.zones.iter_mut().zip(&other.zones).for_each(|(means, more)| means.merge(more));
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Series {
    pub(crate) bin_secs: i64,
    max_bin_secs: i64,
    empty: Bin,
    /// The intervals that were watched, numbered from 1970.
    bins: BTreeMap<i64, Bin>,
}

impl Series {
    pub(super) fn new(site: &Site) -> Self {
        let empty =
            Bin { totals: Totals::zero(site), zones: vec![Means::default(); site.zones.len()] };
        Self { bin_secs: BIN_SECS[0], max_bin_secs: i64::MAX, empty, bins: BTreeMap::new() }
    }

    /// A series each of whose intervals will lie in one hour, and in one interval of any longer
    /// series. A recording without a clock may yet be moved by any whole number of seconds.
    pub(super) fn for_merging(site: &Site, has_clock: bool) -> Self {
        match has_clock {
            true => Self { max_bin_secs: LONGEST_IN_ONE_HOUR_SECS, ..Self::new(site) },
            false => Self { bin_secs: 1, max_bin_secs: 1, ..Self::new(site) },
        }
    }

    /// Whether a series that was read from a file can be one that [`Self::for_merging`] began.
    pub(super) fn can_be_merged(&self) -> bool {
        // The years 1 to 9999 are within this of 1970.
        const MAX_SECS: i64 = 1 << 38;
        (1..=LONGEST_IN_ONE_HOUR_SECS).contains(&self.bin_secs)
            && self.bins.keys().all(|number| number.saturating_abs() < MAX_SECS / self.bin_secs)
    }

    pub(super) fn add_frame(&mut self, time: Timestamp, secs: f64, states: &[ZoneState]) {
        let bin = self.bin_at(time);
        bin.totals.watched_secs += secs;
        bin.zones.iter_mut().zip(states).for_each(|(means, state)| means.add(secs, state));
        self.suit_span();
    }

    pub(super) fn merge(&mut self, other: &Self, shift_secs: f64) {
        while self.bin_secs < other.bin_secs {
            self.lengthen();
        }
        for (start, bin) in other.bins() {
            self.bin_at(start.plus_secs(shift_secs)).merge(bin);
            self.suit_span();
        }
    }

    pub(super) fn bin_at(&mut self, time: Timestamp) -> &mut Bin {
        let number = time.micros().div_euclid(self.bin_secs * 1_000_000);
        self.bins.entry(number).or_insert_with(|| self.empty.clone())
    }

    /// The intervals that were watched, each with its start.
    pub(crate) fn bins(&self) -> impl Iterator<Item = (Timestamp, &Bin)> {
        let start = |number: i64| Timestamp::from_micros(number * self.bin_secs * 1_000_000);
        self.bins.iter().map(move |(&number, bin)| (start(number), bin))
    }

    /// As [`Self::bins`], without those that were watched too briefly for a rate to mean much.
    pub(crate) fn full_bins(&self) -> impl Iterator<Item = (Timestamp, &Bin)> {
        let most_secs = self.bins.values().map(|bin| bin.totals.watched_secs).fold(0.0, f64::max);
        self.bins().filter(move |(_, bin)| bin.totals.watched_secs >= (most_secs / 2.0).min(60.0))
    }

    fn suit_span(&mut self) {
        while self.bin_secs < self.max_bin_secs
            && let Some(((first, _), (last, _))) =
                self.bins.first_key_value().zip(self.bins.last_key_value())
            && last - first >= if self.bin_secs <= SHORT_SECS { MAX_SHORT_BINS } else { MAX_BINS }
        {
            self.lengthen();
        }
    }

    fn lengthen(&mut self) {
        let longer =
            BIN_SECS.into_iter().find(|&secs| secs > self.bin_secs).unwrap_or(2 * self.bin_secs);
        for (number, short) in std::mem::take(&mut self.bins) {
            let number = number.div_euclid(longer / self.bin_secs);
            self.bins.entry(number).or_insert_with(|| self.empty.clone()).merge(&short);
        }
        self.bin_secs = longer;
    }
}
