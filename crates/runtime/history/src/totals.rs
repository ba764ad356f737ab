//! The totals of any stretch of time.

use std::collections::BTreeMap;

use pedway_core::Site;
use rusqlite::Connection;
use serde::Serialize;

use crate::batch::{Sums, kind};
use crate::database::QUARTER_MINUTES;
use crate::error::Result;
use crate::quarters;
use crate::range::{spelt, start_of};

/// The totals of a range, and of each of its steps.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TotalsByStep {
    /// The IANA name of the site's time zone.
    pub timezone: String,
    /// The range as a whole.
    #[serde(flatten)]
    pub whole: Step,
    /// There are none unless a step was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
}

/// One stretch of time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// When it begins, on the site's clock and with its offset.
    pub from: String,
    /// When the next begins.
    pub to: String,
    /// How long it is.
    pub secs: f64,
    /// What was counted in it.
    #[serde(flatten)]
    pub totals: Totals,
}

/// What was counted. A route, line or zone is named only if it was watched or counted someone.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// For how long at least one camera delivered.
    pub watched_secs: f64,
    /// For how long all of them did.
    pub all_cameras_secs: f64,
    /// The mean share of the cameras that delivered, over the whole stretch.
    pub camera_uptime: f64,
    /// How many walks ended. It is `None`, and not zero, if nothing was watched.
    pub people: Option<u64>,
    /// How many of them turned back.
    pub turned_back: Option<u64>,
    /// The mean number in the area while it was watched.
    pub mean_people: Option<f64>,
    /// The walks by final route.
    pub routes: BTreeMap<String, u64>,
    /// The walks by the route whose zone holds their last point.
    pub destinations: BTreeMap<String, u64>,
    /// The walks by origin and then by destination. The empty name stands for no zone.
    pub trips: BTreeMap<String, BTreeMap<String, u64>>,
    /// The crossings of each line.
    pub lines: BTreeMap<String, LineTotals>,
    /// The visits to each zone that ended.
    pub zones: BTreeMap<String, ZoneTotals>,
    /// Each route against the model.
    pub model: BTreeMap<String, RouteMeans>,
}

/// The crossings of one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineTotals {
    /// How many went from its right to its left.
    pub forward: u64,
    /// How many went from its left to its right.
    pub backward: u64,
}

/// The visits to one zone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ZoneTotals {
    /// How many there were.
    pub visits: u64,
    /// The sum of their dwell times.
    pub dwell_secs: f64,
}

/// The mean number of people who headed for one route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RouteMeans {
    /// By their final routes.
    pub observed: f64,
    /// By the model.
    pub expected: f64,
}

/// The first minute with any total, and the one after the last.
pub(crate) fn extent(reader: &Connection) -> Result<Option<[i64; 2]>> {
    let end = |end: &str| {
        reader.query_row(
            &format!("SELECT {end}(minute) FROM totals WHERE minutes = 1"),
            [],
            |row| row.get::<_, Option<i64>>(0),
        )
    };
    Ok(end("min")?.zip(end("max")?).map(|(first, last)| [first, last + 1]))
}

/// `edges` are the minutes between which the steps lie.
pub(crate) fn read(
    reader: &Connection,
    edges: &[i64],
    has_steps: bool,
    site: &Site,
) -> Result<TotalsByStep> {
    let names: Vec<(i64, String, String, String)> = reader
        .prepare("SELECT * FROM series ORDER BY id")?
        .query_map([], |row| row.try_into())?
        .collect::<Result<_, _>>()?;
    let (local, len) = (site.local_time(), names.last().map_or(0, |it| it.0 as usize + 1));
    let step = |[from, to]: [i64; 2], sums: &[Option<Sums>]| {
        let (secs, mut totals) = (60.0 * (to - from) as f64, Totals::default());
        for (id, kind, name, detail) in &names {
            sums[*id as usize]
                .into_iter()
                .for_each(|sums| totals.add(kind, name, detail, sums, secs));
        }
        let [from, to] = [from, to].map(|minute| spelt(start_of(minute), &local));
        Step { from, to, secs, totals }
    };

    let (mut whole, mut steps) = (vec![None; len], Vec::new());
    for &minutes in edges.array_windows() {
        let sums = sums_between(reader, minutes, len)?;
        for (whole, part) in whole.iter_mut().zip(&sums) {
            part.iter().for_each(|&part| *whole.get_or_insert_with(Sums::default) += part);
        }
        steps.extend(has_steps.then(|| step(minutes, &sums)));
    }
    let whole = step([edges[0], edges[edges.len() - 1]], &whole);
    Ok(TotalsByStep { timezone: local.name().to_owned(), whole, steps })
}

/// The sums of each of `len` series. Single minutes are read only at the ends.
fn sums_between(
    reader: &Connection,
    [from, to]: [i64; 2],
    len: usize,
) -> Result<Vec<Option<Sums>>> {
    let first = quarters::first_minute(from + QUARTER_MINUTES - 1).min(to);
    let last = quarters::first_minute(to).max(first);
    let mut sums = vec![None; len];
    let mut take = |series: u32, part: Sums| {
        if let Some(sum) = sums.get_mut(series as usize) {
            *Option::get_or_insert_with(sum, Sums::default) += part;
        }
    };
    for end in [[from, first], [last, to]].into_iter().filter(|[from, to]| from < to) {
        quarters::read(reader, end, &mut take)?;
    }
    let mut select = reader
        .prepare_cached("SELECT series, count, amount, secs FROM totals WHERE minutes = ? AND minute >= ? AND minute < ?")?;
    let mut rows = select.query([QUARTER_MINUTES, first, last])?;
    while let Some(row) = rows.next()? {
        let (series, count, amount, secs) = row.try_into()?;
        take(series, Sums { count, amount, secs });
    }
    Ok(sums)
}

impl Totals {
    /// Takes in one series of a step that is `step_secs` long.
    fn add(&mut self, kind: &str, name: &str, detail: &str, sums: Sums, step_secs: f64) {
        let (Sums { count, amount, secs }, whole) = (sums, sums.count.round() as u64);
        let (people, turned_back) =
            (self.people.get_or_insert(0), self.turned_back.get_or_insert(0));
        match kind {
            kind::WATCHED => {
                (self.watched_secs, self.all_cameras_secs) = (rounded(secs), rounded(amount));
                self.mean_people = Some(rounded(count / secs));
            }
            kind::CAMERAS => self.camera_uptime = rounded((amount / step_secs).min(1.0)),
            kind::TURNED_BACK => (*people, *turned_back) = (*people + whole, whole),
            kind::TRIP => {
                *people += whole;
                *entry(entry(&mut self.trips, name), detail) = whole;
                if !detail.is_empty() {
                    *entry(&mut self.destinations, detail) += whole;
                }
            }
            kind::ROUTE => {
                *entry(&mut self.routes, name) = whole;
                entry(&mut self.destinations, name);
            }
            kind::LINE if detail == "backward" => entry(&mut self.lines, name).backward += whole,
            kind::LINE => entry(&mut self.lines, name).forward += whole,
            kind::ZONE => {
                *entry(&mut self.zones, name) =
                    ZoneTotals { visits: whole, dwell_secs: rounded(amount) }
            }
            kind::MODEL => {
                *entry(&mut self.model, name) = RouteMeans {
                    observed: rounded(count / secs),
                    expected: rounded(amount / secs),
                };
            }
            _ => {}
        }
    }
}

fn entry<'a, T: Default>(by_name: &'a mut BTreeMap<String, T>, name: &str) -> &'a mut T {
    by_name.entry(name.to_owned()).or_default()
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}
