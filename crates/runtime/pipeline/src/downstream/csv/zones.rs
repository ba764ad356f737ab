use pedway_core::Site;
use pedway_count::Visit;
use pedway_store::layout;

use super::cells::Cells;
use super::table::{Rows, Table};
use crate::downstream::FrameRecord;

/// The table with a row per zone and frame.
pub(super) const ZONES: Table = Table::new(
    layout::ZONES,
    "time,frame,zone,n,density,voronoi_density,speed\n",
    Rows::Frames(push_states),
);

/// The table with a row per stay in a zone, in the order in which they ended.
pub(super) const VISITS: Table = Table::new(
    layout::VISITS,
    "zone,tracked_object,first_frame,last_frame,first_time,last_time,dwell\n",
    Rows::Visits(push_visit),
);

fn push_states(site: &Site, frame: &FrameRecord, lines: &mut Vec<u8>) {
    for (zone, state) in site.zones.iter().zip(frame.zones) {
        Cells(lines)
            .plain(frame.occupancy.time)
            .plain(frame.occupancy.frame)
            .text(&zone.name)
            .counts(&[state.n])
            .decimals(&[state.density_per_m2, state.voronoi_density_per_m2])
            .decimals(&[state.speed_mps.unwrap_or(f64::NAN)])
            .end();
    }
}

fn push_visit(site: &Site, visit: &Visit, line: &mut Vec<u8>) {
    Cells(line)
        .text(&site.zones[visit.zone].name)
        .plain(visit.id)
        .plain(visit.first.frame)
        .plain(visit.last.frame)
        .plain(visit.first.time)
        .plain(visit.last.time)
        .decimals(&[visit.dwell_secs(site.fps)])
        .end();
}
