use pedway_core::Site;
use pedway_count::Visit;
use pedway_store::layout;
use pedway_table::Csv;

use super::table::{Rows, Table};
use crate::downstream::FrameRecord;

/// The table with a row per zone and frame.
pub(super) const ZONES: Table =
    Table::new(layout::ZONES, layout::ZONES_HEADER, Rows::Frames(push_states));

/// The table with a row per stay in a zone, in the order in which they ended.
pub(super) const VISITS: Table =
    Table::new(layout::VISITS, layout::VISITS_HEADER, Rows::Visits(push_visit));

fn push_states(site: &Site, frame: &FrameRecord, lines: &mut Csv) {
    for (zone, state) in site.zones.iter().zip(frame.zones) {
        lines
            .plain(frame.occupancy.time)
            .plain(frame.occupancy.frame)
            .name(&zone.name)
            .counts(&[state.n])
            .numbers(&[state.density_per_m2, state.voronoi_density_per_m2])
            .number(state.speed_mps)
            .end_row();
    }
}

fn push_visit(site: &Site, visit: &Visit, line: &mut Csv) {
    line.name(&site.zones[visit.zone].name)
        .plain(visit.id)
        .plain(visit.first.frame)
        .plain(visit.last.frame)
        .plain(visit.first.time)
        .plain(visit.last.time)
        .number(visit.dwell_secs(site.fps))
        .end_row();
}
