use pedway_core::Site;
use pedway_store::layout;
use pedway_table::Csv;

use super::table::{Rows, Table};
use crate::downstream::{FrameRecord, Occupancy};

/// The table with a row per frame.
pub const OCCUPANCY: Table = Table {
    site_columns: |site| {
        [route_columns(site).concat(), expectation_columns(site).concat()].concat()
    },
    ..Table::new(
        layout::OCCUPANCY,
        "time,frame,n,n_a,n_b,n_a_live,n_b_live,n_a_expected,n_a_low,n_a_high,p_b_empty,cameras_ok\n",
        Rows::Frames(push_row),
    )
};

/// The names of each route's final and live count. Up to two routes need none beside A's and B's.
#[doc(hidden)]
pub fn route_columns(site: &Site) -> Vec<[String; 2]> {
    let routes = site.routes.iter().filter(|_| site.routes.len() > 2);
    routes.map(|it| [format!("n_to_{}", it.name), format!("n_live_to_{}", it.name)]).collect()
}

/// The names of each route's expectation and of the ends of its band. With two routes, B's follow
/// from A's.
#[doc(hidden)]
pub fn expectation_columns(site: &Site) -> Vec<[String; 3]> {
    let routes = site.routes.iter().filter(|_| site.routes.len() > 2);
    routes
        .map(|it| ["expected", "low", "high"].map(|part| format!("n_{part}_to_{}", it.name)))
        .collect()
}

fn push_row(site: &Site, frame: &FrameRecord, line: &mut Csv) {
    let cells = fixed_cells(&frame.occupancy, line);
    if site.routes.len() > 2 {
        for (&count, &live) in frame.route_counts.iter().zip(frame.live_route_counts) {
            cells.counts(&[count, live]);
        }
        for expected in frame.expected {
            match expected {
                Some(it) => cells.number(it.mean).counts(&[it.low, it.high]),
                None => cells.numbers(&[f64::NAN; 3]),
            };
        }
    }
    cells.end_row();
}

/// Appends the cells that every site has.
pub(super) fn fixed_cells<'a>(row: &Occupancy, line: &'a mut Csv) -> &'a mut Csv {
    let [n_a, n_b] = [row.n_a, row.n_b].map(Option::unwrap_or_default);
    let cells = line.plain(row.time).plain(row.frame).counts(&[
        row.n,
        n_a,
        n_b,
        row.n_a_live,
        row.n_b_live,
    ]);
    let cells = match row.has_expectation() {
        true => cells
            .number(row.n_a_expected)
            .counts(&[row.n_a_low, row.n_a_high])
            .number(row.p_b_empty),
        false => cells.numbers(&[f64::NAN; 4]),
    };
    cells.counts(&[row.cameras_ok])
}
