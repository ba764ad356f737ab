use pedway_core::Site;
use pedway_dataset::Row;
use pedway_store::layout;
use pedway_table::Csv;

use super::table::{Rows, Table, route_name};
use crate::downstream::FrameRecord;

/// The table with a row per person and frame.
pub const TRAJECTORIES: Table = Table::new(
    layout::TRAJECTORIES,
    "time,tracked_object,x,y,x_sav,y_sav,vx_sav,vy_sav,frame,height,route,interpolated\n",
    Rows::Frames(push_rows),
);

pub(super) fn push_rows(site: &Site, frame: &FrameRecord, lines: &mut Csv) {
    // The time is formatted once for the whole frame, and left out of each row.
    let time = frame.occupancy.time.to_string();
    for (point, &route) in frame.points.iter().zip(frame.routes) {
        lines.0.extend_from_slice(time.as_bytes());
        let row = Row {
            frame: Some(frame.occupancy.frame),
            smoothed_m: Some(point.smoothed_m),
            velocity_m_per_s: Some(point.velocity_mps),
            height_m: point.height_m.is_finite().then_some(point.height_m),
            route: route_name(site, route),
            interpolated: Some(point.interpolated),
            ..Row::new(point.id, point.position_m)
        };
        row.push_csv(&mut lines.0);
    }
}
