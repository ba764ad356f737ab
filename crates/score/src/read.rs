//! Truth, tracks and detections from files.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use pedway_dataset::{DatasetError, Format, Point, Points, ReadOptions, Unit};
use pedway_table::{Table, TableError};

use crate::Sighting;

/// The headings under which [`pedway_dataset`] finds an id.
const ID_COLUMN: &str = "tracked_object|id|persid|track_id|particle";

/// A file that cannot be scored.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// A table of detections, kinds or counts.
    #[error(transparent)]
    Table(#[from] TableError),
    /// A file of trajectories.
    #[error(transparent)]
    Dataset(#[from] DatasetError),
}

/// Reads trajectories in any dataset format, or a CSV file of `frame,x,y` with no ids. A CSV file
/// may have a `kind` column. With `smoothed`, `x_sav` and `y_sav` are taken where there are any.
pub fn read_sightings(
    path: &Path,
    options: ReadOptions,
    smoothed: bool,
) -> Result<Vec<Sighting>, ReadError> {
    let mut kinds = HashMap::new();
    if Format::of(path) == Some(Format::Csv) {
        let table = Table::open(path, &["x", "y"])?;
        if table.optional_column(ID_COLUMN)?.is_none() {
            return Ok(read_unnamed(table, options)?);
        }
        kinds = read_kinds(table)?;
    }
    let sighting = |Point { frame, id, position_m, smoothed_m, route, .. }| Sighting {
        route,
        kind: kinds.remove(&(frame, id)),
        ..Sighting::new(frame, Some(id), smoothed_m.filter(|_| smoothed).unwrap_or(position_m))
    };
    Ok(Points::read(path, options)?.points.into_iter().map(sighting).collect())
}

/// The `n_b_live` of each frame of an `occupancy.csv`.
pub fn read_live_n_b(path: &Path) -> Result<BTreeMap<u64, u64>, ReadError> {
    let mut table = Table::open(path, &["frame", "n_b_live"])?;
    let (frame, n_b_live) = (table.column("frame")?, table.column("n_b_live")?);
    let mut counts = BTreeMap::new();
    while let Some(row) = table.next_row()? {
        counts.insert(row.count(frame)?, row.count(n_b_live)?);
    }
    Ok(counts)
}

fn read_unnamed(mut table: Table, options: ReadOptions) -> Result<Vec<Sighting>, TableError> {
    if options.unit.is_some_and(|unit| unit != Unit::Metres) {
        return Err(table.error("has no ids, and such a file must be in metres; convert it"));
    }
    let (frame, x, y) = (table.column("frame")?, table.column("x")?, table.column("y")?);
    let kind = table.optional_column("kind")?;
    let mut sightings = Vec::new();
    while let Some(row) = table.next_row()? {
        let kind = kind.filter(|&kind| !row.is_missing(kind)).map(|kind| row.text(kind));
        sightings.push(Sighting {
            kind: kind.transpose()?.map(String::from),
            ..Sighting::new(row.count(frame)?, None, [row.number(x)?, row.number(y)?])
        });
    }
    Ok(sightings)
}

/// By frame and id.
fn read_kinds(mut table: Table) -> Result<HashMap<(u64, u64), String>, TableError> {
    let mut kinds = HashMap::new();
    let Some(kind) = table.optional_column("kind")? else { return Ok(kinds) };
    let (frame, id) = (table.column("frame")?, table.column(ID_COLUMN)?);
    while let Some(row) = table.next_row()? {
        if !row.is_missing(kind) {
            kinds.insert((row.count(frame)?, row.count(id)?), row.text(kind)?.into_owned());
        }
    }
    Ok(kinds)
}
