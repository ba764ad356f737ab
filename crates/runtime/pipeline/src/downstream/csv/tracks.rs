use pedway_core::Site;
use pedway_store::layout;
use pedway_track::Boundary;

use super::cells::{Cells, route_name};
use super::table::{Rows, Table};
use crate::downstream::TrackRecord;

/// The table with a row per track, in the order in which they ended.
pub const TRACKS: Table = Table {
    file_name: layout::TRACKS,
    header: "tracked_object,first_frame,last_frame,first_x,first_y,last_x,last_y,length,height,\
             route,counterflow,cut_short,began,ended,interpolated_rows,suspect\n",
    rows: Rows::OfTracks(push_row),
};

pub(super) fn push_row(site: &Site, record: &TrackRecord, line: &mut Vec<u8>) {
    let TrackRecord { track, route, .. } = record;
    Cells(line)
        .plain(track.id)
        .plain(track.frames[0])
        .plain(track.frames[1])
        .decimals(track.ends_m.as_flattened())
        .decimals(&[track.length_m, track.height_m])
        .text(route_name(site, route.route))
        .counts(&[route.counterflow, route.cut_short].map(usize::from))
        .plain(boundary_name(track.began))
        .plain(boundary_name(track.ended))
        .plain(track.interpolated_rows)
        .plain(record.suspicions().join("+"))
        .end();
}

fn boundary_name(boundary: Boundary) -> &'static str {
    match boundary {
        Boundary::Edge => "edge",
        Boundary::MidArea => "mid-area",
        Boundary::Cut => "cut",
    }
}
