use pedway_core::Site;
use pedway_count::Crossing;
use pedway_store::layout;
use pedway_table::Csv;

use super::table::{Rows, Table};
use crate::downstream::FrameRecord;

/// The table with a row per crossing of a line, in time order.
pub(super) const CROSSINGS: Table =
    Table::new(layout::CROSSINGS, layout::CROSSINGS_HEADER, Rows::Frames(push_rows));

fn push_rows(site: &Site, frame: &FrameRecord, lines: &mut Csv) {
    for &Crossing { at, id, line, direction, .. } in frame.crossings {
        lines
            .plain(at.time)
            .plain(at.frame)
            .plain(id)
            .name(&site.lines[line].name)
            .plain(direction.name())
            .end_row();
    }
}
