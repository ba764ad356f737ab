//! Those whom a run marked as having turned back, from its `tracks.csv`.

use std::path::PathBuf;

use pedway_store::layout;
use pedway_table::{Table, TableError};

use super::inputs::periods_of;

/// Their ids. An empty `route` cell alone does not tell them from people whom nobody labelled.
pub(super) fn read(files: &[PathBuf]) -> Result<Vec<u64>, TableError> {
    let mut ids = Vec::new();
    for path in periods_of(files).filter_map(|period| period.file(layout::TRACKS)) {
        // Older runs lack the column, and another program may have a file of this name.
        let Ok(mut table) = Table::open(&path, &["tracked_object"]) else { continue };
        let Some(turned_back) = table.optional_column("turned_back")? else { continue };
        let id = table.column("tracked_object")?;
        while let Some(row) = table.next_row()? {
            if !row.is_missing(turned_back) && row.flag(turned_back)? {
                ids.push(row.count(id)?);
            }
        }
    }
    Ok(ids)
}
