use pedway_core::Site;
use pedway_store::layout;
use pedway_table::Csv;
use pedway_track::Boundary;

use super::table::{Rows, Table, route_name};
use crate::downstream::TrackRecord;

/// The table with a row per track, in the order in which they ended.
pub const TRACKS: Table = Table::new(
    layout::TRACKS,
    "tracked_object,first_frame,last_frame,first_x,first_y,last_x,last_y,length,height,\
     route,counterflow,cut_short,began,ended,interpolated_rows,suspect,turned_back,\
     first_time,last_time,origin,destination\n",
    Rows::Tracks(push_row),
);

pub(super) fn push_row(site: &Site, record: &TrackRecord, line: &mut Csv) {
    let TrackRecord { track, route, times, .. } = record;
    line.plain(track.id)
        .plain(track.frames[0])
        .plain(track.frames[1])
        .numbers(track.ends_m.as_flattened())
        .numbers(&[track.length_m, track.height_m])
        .name(route_name(site, route.route))
        .counts(&[route.counterflow, route.cut_short].map(usize::from))
        .plain(boundary_name(track.began))
        .plain(boundary_name(track.ended))
        .plain(track.interpolated_rows)
        .plain(record.suspicions().join("+"))
        .counts(&[route.trip.turned_back.into()])
        .plain(times[0])
        .plain(times[1])
        .name(route_name(site, route.trip.origin))
        .name(route_name(site, route.trip.destination))
        .end_row();
}

fn boundary_name(boundary: Boundary) -> &'static str {
    match boundary {
        Boundary::Edge => "edge",
        Boundary::MidArea => "mid-area",
        Boundary::Cut => "cut",
    }
}
