//! One numbering of the frames of two files, of which at least one has only times.

use std::collections::BTreeMap;

use pedway_core::Timestamp;

use crate::{DatasetError, Points};

impl Points {
    /// Gives rows of equal time in this file and `other` one frame number. A file's own numbers
    /// stay. If the two have no stretch of time in common, it changes nothing and says so.
    pub fn pair_frames_with(&mut self, other: &mut Self) -> Result<bool, DatasetError> {
        let spans = self.span().zip(other.span());
        if !spans.is_some_and(|([first, last], [start, end])| first <= end && start <= last) {
            return Ok(false);
        }
        let rank = |file: &Self| (file.is_numbered(), file.fps);
        let (leader, follower) =
            if rank(self) >= rank(other) { (self, other) } else { (other, self) };
        if !leader.is_numbered() {
            leader.make_room_from(follower);
        }
        follower.renumber_as(leader).map(|()| true)
    }

    fn span(&self) -> Option<[Timestamp; 2]> {
        Some([self.points.first()?.time?, self.points.last()?.time?])
    }

    /// Moves the numbers on, so that a `follower` that begins earlier gets none below 0.
    fn make_room_from(&mut self, follower: &Self) {
        let Some(([first, _], [earlier, _])) = self.span().zip(follower.span()) else { return };
        let frames = (first.secs_since(earlier) * self.fps.unwrap_or(0.0)).ceil() as u64;
        self.points.iter_mut().for_each(|point| point.frame = point.frame.saturating_add(frames));
    }

    /// Rows that fall between the frames of a slower `leader` are left out.
    fn renumber_as(&mut self, leader: &Self) -> Result<(), DatasetError> {
        let frames: BTreeMap<Timestamp, u64> =
            leader.points.iter().filter_map(|point| Some((point.time?, point.frame))).collect();
        let own_fps = self.fps.or(leader.fps).unwrap_or(1.0);
        let fps = leader.fps.unwrap_or(own_fps);
        let mut is_too_early = false;
        self.points.retain_mut(|point| {
            let Some(time) = point.time else { return false };
            let neighbours =
                frames.range(..time).next_back().into_iter().chain(frames.range(time..).next());
            let nearest = neighbours.min_by_key(|(near, _)| near.micros().abs_diff(time.micros()));
            let Some((&near, &frame)) = nearest else { return false };
            let steps = time.secs_since(near) * fps;
            let numbered = frame.checked_add_signed(steps.round() as i64);
            (point.frame, is_too_early) =
                (numbered.unwrap_or(0), is_too_early || numbered.is_none());
            own_fps < 1.5 * fps || (steps - steps.round()).abs() / fps < 0.5 / own_fps
        });
        if is_too_early {
            return Err(
                self.error("begins before frame 0 of the other file; give it a `frame` column")
            );
        }
        self.sort_frames()
    }
}
