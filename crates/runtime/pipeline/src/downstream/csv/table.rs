use pedway_core::Site;
use pedway_count::Visit;
use pedway_store::Schema;
use pedway_table::{Csv, text_cell};

use crate::downstream::{FrameRecord, TrackRecord};

/// One of the CSV files.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The file's name in an output folder.
    pub file_name: &'static str,
    /// The columns that every site has, as a line with its line break.
    pub header: &'static str,
    /// Gives the columns that follow those at one site.
    pub(super) site_columns: fn(&Site) -> Vec<String>,
    pub(super) rows: Rows,
}

/// The records that a table is made from, and the function that appends the lines for each.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rows {
    Frames(fn(&Site, &FrameRecord, &mut Csv)),
    Tracks(fn(&Site, &TrackRecord, &mut Csv)),
    Visits(fn(&Site, &Visit, &mut Csv)),
}

impl Table {
    pub(super) const fn new(file_name: &'static str, header: &'static str, rows: Rows) -> Self {
        Self { file_name, header, site_columns: |_| Vec::new(), rows }
    }

    pub(super) fn schema(&self, site: &Site) -> Schema {
        let mut header = self.header.trim_end().to_owned();
        for column in (self.site_columns)(site) {
            header = format!("{header},{}", text_cell(&column));
        }
        Schema { file_name: self.file_name, header: header + "\n" }
    }
}

/// The name of a route, which is empty for none.
pub(super) fn route_name(site: &Site, route: Option<usize>) -> &str {
    route.map_or("", |route| &site.routes[route].name)
}
