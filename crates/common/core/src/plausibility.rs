//! Whether some trajectories can be people walking.
//!
//! A wrong unit, frame rate or column gives numbers that are well formed, and wrong by a factor.
//! Every command that reads or makes trajectories holds their first rows against these bounds.

use std::ops::RangeInclusive;

use crate::statistics::{median, quantile};
use crate::{Area, Timestamp};

/// The rows that are judged. They take 2 MB.
const MAX_ROWS: usize = 30_000;

/// Fewer people than this may well all stand still, or all pass through a corner of the view.
const MIN_PEOPLE: usize = 5;

/// A speed is taken over this long where a walk allows, so that noise adds little to it.
const SPEED_BASE_SECS: f64 = 0.5;

/// People walk at 1.3 m/s and begin to run at 2. Twice a usual speed is above this.
const MAX_MEDIAN_SPEED_M_PER_S: f64 = 2.2;
/// Even in a queue, a tenth of the time is spent moving faster than this.
const MIN_BRISK_SPEED_M_PER_S: f64 = 0.02;
const MEDIAN_HEIGHT_M: RangeInclusive<f64> = 0.9..=2.2;
/// The longer side of the floor that people cover, from a doorway to an airport.
const EXTENT_M: RangeInclusive<f64> = 0.3..=2000.0;
const MIN_MEDIAN_WALK_SECS: f64 = 0.25;

/// The first rows of some trajectories, in any order.
#[derive(Clone, Debug, Default)]
pub struct Plausibility {
    rows: usize,
    sightings: Vec<Sighting>,
    heights_m: Vec<f64>,
    extent: Option<Area>,
}

#[derive(Clone, Copy, Debug)]
struct Sighting {
    id: u64,
    time: Timestamp,
    position_m: [f64; 2],
}

impl Plausibility {
    /// Whether further rows are passed over.
    pub fn has_enough(&self) -> bool {
        self.rows >= MAX_ROWS
    }

    /// Takes one row, with whatever is known of it.
    pub fn add(
        &mut self,
        id: Option<u64>,
        time: Option<Timestamp>,
        position_m: [f64; 2],
        height_m: Option<f64>,
    ) {
        if self.has_enough() {
            return;
        }
        self.rows += 1;
        self.sightings.extend(id.zip(time).map(|(id, time)| Sighting { id, time, position_m }));
        self.heights_m.extend(height_m.filter(|height_m| height_m.is_finite()));
        self.extent = Some(self.extent.unwrap_or(Area::of_point(position_m)).including(position_m));
    }

    /// A sentence without its remedy that says why these cannot be people, if they cannot.
    pub fn doubt(mut self) -> Option<String> {
        self.sightings.sort_unstable_by_key(|it| (it.id, it.time));
        let walks = || self.sightings.chunk_by(|a, b| a.id == b.id);
        let is_crowd = walks().count() >= MIN_PEOPLE;
        let speeds: Vec<f64> = walks().flat_map(speeds_m_per_s).collect();
        let walk_secs = walks().map(|it| it[it.len() - 1].time.secs_since(it[0].time)).collect();
        let side_m = self.extent.map(|extent| extent.size_m()).map(|[x, y]| x.max(y));

        let reasons = [
            median(speeds.clone())
                .filter(|&speed| speed > MAX_MEDIAN_SPEED_M_PER_S)
                .map(|speed| format!("their median speed is {speed:.2} m/s")),
            quantile(speeds, 0.9)
                .filter(|&speed| is_crowd && speed < MIN_BRISK_SPEED_M_PER_S)
                .map(|speed| format!("hardly any moves faster than {speed:.3} m/s")),
            median(self.heights_m)
                .filter(|height_m| !MEDIAN_HEIGHT_M.contains(height_m))
                .map(|height_m| format!("their median height is {height_m:.2} m")),
            side_m
                .filter(|side_m| !EXTENT_M.contains(side_m) && (is_crowd || *side_m > 1.0))
                .map(|side_m| format!("their floor is {side_m:.2} m across")),
            median(walk_secs)
                .filter(|&secs| is_crowd && secs < MIN_MEDIAN_WALK_SECS)
                .map(|secs| format!("half of their walks last {secs:.2} s or less")),
        ];
        let reasons: Vec<String> = reasons.into_iter().flatten().collect();
        (!reasons.is_empty())
            .then(|| format!("these are hardly people walking, as {}", reasons.join(", and ")))
    }
}

/// The speed from each row of a walk to one that is far enough ahead, or to its last.
fn speeds_m_per_s(walk: &[Sighting]) -> impl Iterator<Item = f64> {
    walk.iter().enumerate().filter_map(|(index, from)| {
        let ahead = walk.partition_point(|to| to.time.secs_since(from.time) < SPEED_BASE_SECS);
        let to = walk.get(ahead).or(walk.last().filter(|_| index == 0))?;
        let [dx, dy] = [0, 1].map(|axis| to.position_m[axis] - from.position_m[axis]);
        (to.time > from.time).then(|| dx.hypot(dy) / to.time.secs_since(from.time))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight people who walk for three seconds at 1.2 m/s, as read with these faults.
    fn doubt(length_factor: f64, fps: f64, height_m: f64, frames_per_id: u64) -> String {
        let mut people = Plausibility::default();
        for (person, frame) in (0..8).flat_map(|person| (0..90).map(move |frame| (person, frame))) {
            let position_m = [frame as f64 * 0.04, person as f64].map(|it| it * length_factor);
            let (id, time) = (person * 100 + frame / frames_per_id, frame as f64 / fps);
            let time = Timestamp::UNTIMED_START.plus_secs(time);
            people.add(Some(id), Some(time), position_m, Some(height_m));
        }
        people.doubt().unwrap_or_default()
    }

    #[test]
    fn walkers_pass_and_each_kind_of_misreading_is_named() {
        assert_eq!(doubt(1.0, 30.0, 1.7, 90), "");
        assert_eq!(doubt(1.0, 3.0, 1.2, 90), "", "a slow queue of children");
        for (found, words) in [
            (doubt(1.0, 60.0, 1.7, 90), "median speed is 2.40 m/s"),
            (doubt(1000.0, 30.0, 1.7, 90), "floor is 7000.00 m across"),
            (doubt(0.01, 30.0, 1.7, 90), "faster than 0.012 m/s, and their floor is 0.07 m"),
            (doubt(1.0, 30.0, 170.0, 90), "median height is 170.00 m"),
            (doubt(1.0, 30.0, 1.7, 3), "walks last 0.07 s or less"),
        ] {
            assert!(found.contains(words), "{found}");
        }
    }
}
