//! What is known for good of a frame and of a track.

use pedway_core::Timestamp;
use pedway_count::{Crossing, ZoneState};
use pedway_model::RouteExpectation;
use pedway_route::FinalRoute;
use pedway_track::{Boundary, FinishedTrack, TrackPoint};

use super::Occupancy;

/// A frame in which everyone has their final route.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrameRecord<'a> {
    /// The frame's number and time, its people, and what the model expects of them.
    pub occupancy: Occupancy,
    /// Where each person was, by id.
    pub points: &'a [TrackPoint],
    /// The final route of each point, as an index into the site's routes.
    pub routes: &'a [Option<usize>],
    /// How many of the people took each of the site's routes.
    pub route_counts: &'a [usize],
    /// How many were expected to take each route when the frame was new.
    pub live_route_counts: &'a [usize],
    /// What the model expects of each route, given `route_counts`. A route in no stream has none.
    pub expected: &'a [Option<RouteExpectation>],
    /// The crossings that were made in this frame.
    pub crossings: &'a [Crossing],
    /// The state of each of the site's zones.
    pub zones: &'a [ZoneState],
}

/// A track that has ended.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TrackRecord {
    /// The track's span, ends and length.
    pub track: FinishedTrack,
    /// The times of its first and its last point.
    pub times: [Timestamp; 2],
    /// The route that it took, and where it came from and went.
    pub route: FinalRoute,
}

impl TrackRecord {
    /// The reasons to doubt that the track is one whole walk, as `tracks.csv` words them.
    pub fn suspicions(&self) -> Vec<&'static str> {
        let checks = [
            (self.track.began == Boundary::MidArea, "appeared"),
            (self.track.ended == Boundary::MidArea, "vanished"),
            (self.track.jumped, "jumped"),
            (self.track.doubled, "doubled"),
        ];
        checks.into_iter().filter_map(|(holds, name)| holds.then_some(name)).collect()
    }
}
