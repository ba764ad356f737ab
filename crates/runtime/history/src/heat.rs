//! Where people were, by the hour.

use pedway_core::{Area, Site};
use rusqlite::{Connection, OptionalExtension, params};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::error::Result;

/// A cell is this large, or a power of two times that if the area would have too many.
const FINEST_CELL_M: f64 = 0.25;
const MAX_CELLS_PER_SIDE: f64 = 64.0;

/// The seconds that people spent in each cell. A cell is named by the finest one at its middle.
pub(crate) type Cells = FxHashMap<[i32; 2], f64>;

/// The time that people spent on each part of the floor.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Heat {
    /// The outer edges of the cells: least x, least y, greatest x, greatest y.
    pub extent: [f64; 4],
    /// The number of cells in a row.
    pub columns: usize,
    /// People times seconds in each cell, row by row from the least y, each row from the least x.
    pub person_secs: Vec<f32>,
}

pub(crate) fn cell_m(area: Area) -> f64 {
    let [width_m, length_m] = area.size_m();
    FINEST_CELL_M
        * (width_m.max(length_m) / FINEST_CELL_M / MAX_CELLS_PER_SIDE).log2().ceil().max(0.0).exp2()
}

pub(crate) fn cell_of(position_m: [f64; 2], cell_m: f64) -> [i32; 2] {
    position_m.map(|at_m| (((at_m / cell_m).floor() + 0.5) * cell_m / FINEST_CELL_M).floor() as i32)
}

/// Each cell is stored as two `i32` and an `f32`, little-endian.
fn unpacked(bytes: &[u8]) -> impl Iterator<Item = ([i32; 2], f32)> {
    let (words, _) = bytes.as_chunks();
    words
        .as_chunks()
        .0
        .iter()
        .map(|&[x, y, secs]| ([x, y].map(i32::from_le_bytes), f32::from_le_bytes(secs)))
}

pub(crate) fn add(connection: &Connection, hour: i64, source: i64, mut cells: Cells) -> Result<()> {
    let stored = "SELECT cells FROM heat WHERE (hour, source) = (?, ?)";
    let stored: Option<Vec<u8>> =
        connection.query_row(stored, [hour, source], |row| row.get(0)).optional()?;
    for (cell, secs) in unpacked(&stored.unwrap_or_default()) {
        *cells.entry(cell).or_default() += f64::from(secs);
    }
    let packed = cells
        .into_iter()
        .flat_map(|([x, y], secs)| [x.to_le_bytes(), y.to_le_bytes(), (secs as f32).to_le_bytes()]);
    connection.execute(
        "REPLACE INTO heat VALUES (?, ?, ?)",
        params![hour, source, Vec::from_iter(packed.flatten())],
    )?;
    Ok(())
}

pub(crate) fn read(reader: &Connection, [from, to]: [i64; 2], site: &Site) -> Result<Heat> {
    let cell_m = cell_m(site.area);
    let [[x0, x1], [y0, y1]] = [site.area.x, site.area.y]
        .map(|[low, high]| [(low / cell_m).floor(), (high / cell_m).ceil()]);
    let (columns, shrink) = ((x1 - x0) as usize, FINEST_CELL_M / cell_m);
    let mut person_secs = vec![0.0; columns * (y1 - y0) as usize];
    let mut hours = reader.prepare("SELECT cells FROM heat WHERE hour >= ? AND hour < ?")?;
    let mut hours = hours.query([from.div_euclid(60), (to + 59).div_euclid(60)])?;
    while let Some(hour) = hours.next()? {
        for (cell, secs) in unpacked(hour.get_ref(0)?.as_blob().unwrap_or_default()) {
            let [x, y] = cell.map(|it| f64::from(it) * shrink);
            if (x0..x1).contains(&x) && (y0..y1).contains(&y) {
                person_secs[(y - y0) as usize * columns + (x - x0) as usize] += secs;
            }
        }
    }
    Ok(Heat { extent: [x0, y0, x1, y1].map(|it| it * cell_m), columns, person_secs })
}
