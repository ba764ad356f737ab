//! Flow, density and speed over time, in intervals that lengthen to suit the data.

use std::collections::BTreeMap;

use pedway_core::{Site, Timestamp};
use pedway_count::ZoneState;

use super::zone::Means;

/// Each length of an interval divides the next. After the last they double.
const BIN_SECS: [i64; 7] = [5, 10, 30, 60, 300, 900, 3600];

/// Short intervals hold few people, so that many of them would show little but chance.
const SHORT_SECS: i64 = 60;
const MAX_SHORT_BINS: i64 = 75;
const MAX_BINS: i64 = 200;

#[derive(Clone, Debug)]
pub(crate) struct Bin {
    pub(crate) watched_secs: f64,
    pub(crate) zones: Vec<Means>,
    /// The forward and the backward crossings of each line.
    pub(crate) crossings: Vec<[u64; 2]>,
}

impl Bin {
    /// People per metre and second, for a count at a line of this length.
    pub(crate) fn flow(&self, crossings: u64, length_m: f64) -> Option<f64> {
        (self.watched_secs > 0.0).then(|| crossings as f64 / length_m / self.watched_secs)
    }
}

pub(crate) struct Series {
    pub(crate) bin_secs: i64,
    empty: Bin,
    /// The intervals that were watched, numbered from 1970.
    bins: BTreeMap<i64, Bin>,
}

impl Series {
    pub(super) fn new(site: &Site) -> Self {
        let zones = vec![Means::default(); site.zones.len()];
        let empty = Bin { watched_secs: 0.0, zones, crossings: vec![[0; 2]; site.lines.len()] };
        Self { bin_secs: BIN_SECS[0], empty, bins: BTreeMap::new() }
    }

    /// Every frame must be added before any crossing is.
    pub(super) fn add_frame(&mut self, time: Timestamp, secs: f64, states: &[ZoneState]) {
        let bin = self.bin_at(time);
        bin.watched_secs += secs;
        bin.zones.iter_mut().zip(states).for_each(|(means, state)| means.add(secs, state));
        while let Some(((first, _), (last, _))) =
            self.bins.first_key_value().zip(self.bins.last_key_value())
            && last - first >= if self.bin_secs <= SHORT_SECS { MAX_SHORT_BINS } else { MAX_BINS }
        {
            self.lengthen();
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
        let most_secs = self.bins.values().map(|bin| bin.watched_secs).fold(0.0, f64::max);
        self.bins().filter(move |(_, bin)| bin.watched_secs >= (most_secs / 2.0).min(60.0))
    }

    fn lengthen(&mut self) {
        let longer =
            BIN_SECS.into_iter().find(|&secs| secs > self.bin_secs).unwrap_or(2 * self.bin_secs);
        for (number, short) in std::mem::take(&mut self.bins) {
            let number = number.div_euclid(longer / self.bin_secs);
            let bin = self.bins.entry(number).or_insert_with(|| self.empty.clone());
            bin.watched_secs += short.watched_secs;
            bin.zones.iter_mut().zip(&short.zones).for_each(|(means, more)| means.merge(more));
        }
        self.bin_secs = longer;
    }
}
