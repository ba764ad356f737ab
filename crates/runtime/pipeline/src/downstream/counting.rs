//! Follows every track's settled points past the site's lines and zones.

use std::collections::{BTreeMap, BTreeSet};

use pedway_core::{Site, Timestamp};
use pedway_count::{Counted, Counter, Crossing, FrameTime};
use pedway_track::TrackPoint;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Counting {
    /// Each track that has settled points and more to come, with the frame of its first.
    tracks: BTreeMap<u64, (Counter, FrameTime)>,
    /// Crossings become certain out of order, and wait here until their frame is final.
    unwritten: BTreeSet<Crossing>,
}

impl Counting {
    /// Takes the points of the next frame, and gives what they make certain.
    pub(super) fn advance(&mut self, site: &Site, at: FrameTime, points: &[TrackPoint]) -> Counted {
        let mut counted = Counted::default();
        for point in points {
            let begin = || (Counter::new(site, point.id), at);
            let (counter, _) = self.tracks.entry(point.id).or_insert_with(begin);
            counter.advance(site, at, point.position_m, &mut counted);
            if point.is_last
                && let Some((counter, _)) = self.tracks.remove(&point.id)
            {
                counter.finish(&mut counted);
            }
        }
        self.unwritten.extend(&counted.crossings);
        counted
    }

    /// The time of a track's first point, once that has settled.
    pub(super) fn first_time(&self, id: u64) -> Option<Timestamp> {
        self.tracks.get(&id).map(|(_, first)| first.time)
    }

    /// Removes the crossings up to `frame`, everyone in which must have had their last point.
    pub(super) fn take_crossings(&mut self, frame: u64) -> Vec<Crossing> {
        let next = || {
            self.unwritten.first().filter(|crossing| crossing.at.frame <= frame)?;
            self.unwritten.pop_first()
        };
        std::iter::from_fn(next).collect()
    }
}
