use pedway_core::Site;
use pedway_store::layout;

use super::cells::Cells;
use super::table::{Rows, Table};
use crate::downstream::FrameRecord;

/// The table with a row per frame.
pub const OCCUPANCY: Table = Table {
    file_name: layout::OCCUPANCY,
    header: "time,frame,n,n_a,n_b,n_a_live,n_b_live,n_a_expected,n_a_low,n_a_high,p_b_empty,\
             cameras_ok\n",
    rows: Rows::OfFrames(push_row),
};

pub(super) fn push_row(_: &Site, frame: &FrameRecord, line: &mut Vec<u8>) {
    let row = &frame.occupancy;
    let [n_a, n_b] = [row.n_a, row.n_b].map(Option::unwrap_or_default);
    Cells(line)
        .plain(row.time)
        .plain(row.frame)
        .counts(&[row.n, n_a, n_b, row.n_a_live, row.n_b_live])
        .decimals(&[row.n_a_expected])
        .counts(&[row.n_a_low, row.n_a_high])
        .decimals(&[row.p_b_empty])
        .counts(&[row.cameras_ok])
        .end();
}
