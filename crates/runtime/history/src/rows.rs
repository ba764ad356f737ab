//! What each table's rows count for.

use csv::{ByteRecord, ReaderBuilder};
use pedway_core::Site;
use pedway_store::layout;
use pedway_table::{parse_time, text_of_cell};

use crate::batch::{Batch, Sums, kind};
use crate::error::{HistoryError, Result};
use crate::heat;
use crate::range::minute_of;

/// The tables that are read, in this order, since old tracks get their times from the occupancy.
pub(crate) const TABLES: [&str; 6] = [
    layout::EVENTS,
    layout::OCCUPANCY,
    layout::TRACKS,
    layout::CROSSINGS,
    layout::VISITS,
    layout::TRAJECTORIES,
];

/// The length of `2019-11-09 18:00`.
const MINUTE_BYTES: usize = 16;

/// Why a row was not taken.
enum Refusal {
    Damaged,
    Failed(HistoryError),
}

impl From<HistoryError> for Refusal {
    fn from(error: HistoryError) -> Self {
        Self::Failed(error)
    }
}

type Taken<T = ()> = Result<T, Refusal>;

/// The place of a column, if the table has it.
type Column = Option<usize>;

struct Rows<'a> {
    reader: csv::Reader<&'a [u8]>,
    headings: Vec<String>,
    row: Row,
    skipped: u64,
}

#[derive(Default)]
struct Row {
    cells: ByteRecord,
    /// The last minute that was read, and its text. Parsing every time would take most of the work.
    minute: (Vec<u8>, i64),
}

/// Adds the whole lines in `bytes`, which are of the table `name`. Returns how many were damaged.
pub(crate) fn read(
    name: &str,
    header: &[u8],
    bytes: &[u8],
    site: &Site,
    batch: &mut Batch,
) -> Result<u64> {
    let reader = |bytes| ReaderBuilder::new().has_headers(false).flexible(true).from_reader(bytes);
    let headings = reader(header).records().flatten().next().unwrap_or_default();
    let headings = headings.iter().map(String::from).collect();
    let mut rows = Rows { reader: reader(bytes), headings, row: Row::default(), skipped: 0 };
    match name {
        layout::EVENTS => events(&mut rows, batch),
        layout::OCCUPANCY => occupancy(&mut rows, site, batch),
        layout::TRACKS => tracks(&mut rows, batch),
        layout::CROSSINGS => crossings(&mut rows, batch),
        layout::VISITS => visits(&mut rows, batch),
        _ => positions(&mut rows, site, batch),
    }?;
    Ok(rows.skipped)
}

impl Rows<'_> {
    fn column(&self, name: &str) -> Column {
        self.headings.iter().position(|heading| heading == name)
    }

    fn columns<const N: usize>(&self, names: [&str; N]) -> [Column; N] {
        names.map(|name| self.column(name))
    }

    fn for_each(&mut self, mut take: impl FnMut(&mut Row) -> Taken) -> Result<()> {
        while self.reader.read_byte_record(&mut self.row.cells).unwrap_or(false) {
            match take(&mut self.row) {
                Ok(()) => {}
                Err(Refusal::Damaged) => self.skipped += 1,
                Err(Refusal::Failed(error)) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Row {
    fn text(&self, column: Column) -> Taken<&str> {
        let cell = column.and_then(|it| self.cells.get(it)).and_then(|it| str::from_utf8(it).ok());
        cell.map(text_of_cell).ok_or(Refusal::Damaged)
    }

    fn number(&self, column: Column) -> Taken<f64> {
        self.text(column)?.parse().ok().filter(|it: &f64| it.is_finite()).ok_or(Refusal::Damaged)
    }

    fn minute(&mut self, column: Column) -> Taken<i64> {
        let start = column
            .and_then(|it| self.cells.get(it)?.get(..MINUTE_BYTES))
            .ok_or(Refusal::Damaged)?;
        if start != self.minute.0 {
            let time = parse_time(self.text(column)?).or(Err(Refusal::Damaged))?;
            self.minute = (start.to_vec(), minute_of(time));
        }
        Ok(self.minute.1)
    }
}

fn events(rows: &mut Rows, batch: &mut Batch) -> Result<()> {
    let [time, event, subject, message] = rows.columns(["time", "event", "subject", "message"]);
    rows.for_each(|row| {
        let time = parse_time(row.text(time)?).or(Err(Refusal::Damaged))?;
        Ok(batch.add_event(time, [row.text(event)?, row.text(subject)?, row.text(message)?])?)
    })
}

/// It also notes for how long each route, line and zone was watched, so that one which did not yet
/// exist has no total, and not a total of zero.
fn occupancy(rows: &mut Rows, site: &Site, batch: &mut Batch) -> Result<()> {
    let [time, frame, n, cameras_ok] = rows.columns(["time", "frame", "n", "cameras_ok"]);
    let [n_a, n_b, n_a_expected] = rows.columns(["n_a", "n_b", "n_a_expected"]);
    let [watched, cameras] =
        [batch.series(kind::WATCHED, "", "")?, batch.series(kind::CAMERAS, "", "")?];
    let mut models = Vec::new();
    for route in &site.routes {
        let columns =
            ["n_to_", "n_expected_to_"].map(|it| rows.column(&format!("{it}{}", route.name)));
        models.push((batch.series(kind::MODEL, &route.name, "")?, columns));
    }
    let (period_secs, all_cameras) = (site.fps.recip(), site.cameras.len().max(1) as f64);
    let mut watched_secs = Vec::<(i64, f64)>::new();
    rows.for_each(|row| {
        let (minute, cameras_ok) = (row.minute(time)?, row.number(cameras_ok)?);
        if watched_secs.last().is_none_or(|last| last.0 != minute) {
            batch.add_frame(row.number(frame)? as i64, minute)?;
            watched_secs.push((minute, 0.0));
        }
        if cameras_ok == 0.0 {
            return Ok(());
        }
        let over_frame = |count: f64, amount: f64| Sums {
            count: count * period_secs,
            amount: amount * period_secs,
            secs: period_secs,
        };
        batch.add(
            minute,
            watched,
            over_frame(row.number(n)?, f64::from(cameras_ok >= all_cameras)),
        );
        batch.add(minute, cameras, over_frame(0.0, (cameras_ok / all_cameras).min(1.0)));
        watched_secs.last_mut().into_iter().for_each(|last| last.1 += period_secs);
        if let ([(a, _), (b, _)], Ok(expected)) = (&models[..], row.number(n_a_expected)) {
            let (n_a, n_b) = (row.number(n_a)?, row.number(n_b)?);
            batch.add(minute, *a, over_frame(n_a, expected));
            batch.add(minute, *b, over_frame(n_b, n_a + n_b - expected));
        }
        for &(series, [observed, expected]) in &models {
            if let Ok(expected) = row.number(expected) {
                batch.add(minute, series, over_frame(row.number(observed)?, expected));
            }
        }
        Ok(())
    })?;

    let routes = site.routes.iter().map(|it| (kind::ROUTE, &it.name));
    let lines = site.lines.iter().map(|it| (kind::LINE, &it.name));
    for (kind, name) in
        routes.chain(lines).chain(site.zones.iter().map(|it| (kind::ZONE, &it.name)))
    {
        let series = batch.series(kind, name, "")?;
        for &(minute, secs) in watched_secs.iter().filter(|it| it.1 > 0.0) {
            batch.add(minute, series, Sums { secs, ..Sums::default() });
        }
    }
    Ok(())
}

/// A walk counts in the minute in which it ends. The first release gave it no time and no trip.
fn tracks(rows: &mut Rows, batch: &mut Batch) -> Result<()> {
    let [last_time, last_frame, route, turned_back] =
        rows.columns(["last_time", "last_frame", "route", "turned_back"]);
    let [origin, destination] = rows.columns(["origin", "destination"]);
    rows.for_each(|row| {
        let minute = match last_time {
            Some(_) => row.minute(last_time)?,
            None => {
                batch.minute_of_frame(row.number(last_frame)? as i64)?.ok_or(Refusal::Damaged)?
            }
        };
        if row.number(turned_back).is_ok_and(|it| it != 0.0) {
            batch.add(minute, batch.series(kind::TURNED_BACK, "", "")?, Sums::ONE);
            return Ok(());
        }
        let (route, origin) = (row.text(route)?, row.text(origin).unwrap_or_default());
        let trip = batch.series(kind::TRIP, origin, row.text(destination).unwrap_or(route))?;
        batch.add(minute, trip, Sums::ONE);
        if !route.is_empty() {
            batch.add(minute, batch.series(kind::ROUTE, route, "")?, Sums::ONE);
        }
        Ok(())
    })
}

fn crossings(rows: &mut Rows, batch: &mut Batch) -> Result<()> {
    let [time, line, direction] = rows.columns(["time", "line", "direction"]);
    rows.for_each(|row| {
        let minute = row.minute(time)?;
        batch.add(
            minute,
            batch.series(kind::LINE, row.text(line)?, row.text(direction)?)?,
            Sums::ONE,
        );
        Ok(())
    })
}

fn visits(rows: &mut Rows, batch: &mut Batch) -> Result<()> {
    let [last_time, zone, dwell] = rows.columns(["last_time", "zone", "dwell"]);
    rows.for_each(|row| {
        let (minute, amount) = (row.minute(last_time)?, row.number(dwell)?);
        batch.add(
            minute,
            batch.series(kind::ZONE, row.text(zone)?, "")?,
            Sums { amount, ..Sums::ONE },
        );
        Ok(())
    })
}

fn positions(rows: &mut Rows, site: &Site, batch: &mut Batch) -> Result<()> {
    let ([time, x, y], cell_m) = (rows.columns(["time", "x", "y"]), heat::cell_m(site.area));
    rows.for_each(|row| {
        let (hour, position_m) =
            (row.minute(time)?.div_euclid(60), [row.number(x)?, row.number(y)?]);
        *batch
            .heat
            .entry(hour)
            .or_default()
            .entry(heat::cell_of(position_m, cell_m))
            .or_default() += site.fps.recip();
        Ok(())
    })
}
