use pedway_core::Site;
use pedway_count::Crossing;
use pedway_store::layout;

use super::cells::Cells;
use super::table::{Rows, Table};
use crate::downstream::FrameRecord;

/// The table with a row per crossing of a line, in time order.
pub(super) const CROSSINGS: Table = Table::new(
    layout::CROSSINGS,
    "time,frame,tracked_object,line,direction\n",
    Rows::Frames(push_rows),
);

fn push_rows(site: &Site, frame: &FrameRecord, lines: &mut Vec<u8>) {
    for &Crossing { at, id, line, direction, .. } in frame.crossings {
        Cells(lines)
            .plain(at.time)
            .plain(at.frame)
            .plain(id)
            .text(&site.lines[line].name)
            .plain(direction.name())
            .end();
    }
}
