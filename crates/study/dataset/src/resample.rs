//! Putting people who have times of their own onto common frames.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_core::limits::MAX_FPS;
use pedway_core::statistics::median;

use crate::clock::SURVEYED_ROWS;
use crate::points::{MAX_ROWS, too_many_for_memory};
use crate::reader::WideRow;
use crate::{DatasetError, Reader, Row, twice_at};

/// A survey ends early once it has met this many rows and this many people.
const ENOUGH_ROWS: usize = 4000;
const ENOUGH_PEOPLE: usize = 10;

/// The times are people's own if more than this share of their steps, and at least a few, have
/// somebody else's time within them.
const MAX_STAGGERED_SHARE: f64 = 0.05;
const MIN_STAGGERED_STEPS: usize = 5;

/// Footsteps come twice a second, and are drawn more finely than that.
const MIN_DEFAULT_FPS: f64 = 10.0;

/// No position is made up in a gap that is longer than this, and than five usual steps.
const MAX_BRIDGED_SECS: f64 = 5.0;

/// The most rows that one may become, so that a small file cannot fill the memory.
const MAX_ROWS_PER_ROW: usize = 1000;

/// Who was seen when.
pub(crate) type Sightings = Vec<(u64, Timestamp)>;

/// Whether the first rows of `reader` show that people do not share their times.
pub(crate) fn has_own_times(reader: &mut Reader) -> Result<bool, DatasetError> {
    let (mut sightings, mut people) = (Vec::new(), HashSet::new());
    while sightings.len() < if people.len() < ENOUGH_PEOPLE { SURVEYED_ROWS } else { ENOUGH_ROWS }
        && let Some(Row { id, time: Some(time), .. }) = reader.next_row()?
    {
        sightings.push((id, time));
        people.insert(id);
    }
    Ok(is_staggered(sightings))
}

/// Whether somebody else's time often lies within a usual step of one person's.
pub(crate) fn is_staggered(mut sightings: Sightings) -> bool {
    let times: BTreeSet<_> = sightings.iter().map(|&(_, time)| time).collect();
    sightings.sort_unstable();
    let Some(usual_secs) = usual_step_secs(sightings.iter().copied()) else { return false };
    let steps = steps(sightings.iter().copied());
    let steps: Vec<_> = steps.filter(|[a, b]| b.secs_since(*a) < 1.5 * usual_secs).collect();
    let staggered = steps.iter().filter(|[a, b]| times.range(a..b).nth(1).is_some()).count();
    staggered >= MIN_STAGGERED_STEPS && staggered as f64 > MAX_STAGGERED_SHARE * steps.len() as f64
}

/// The start and the end of each step, from sightings that are sorted.
fn steps(
    sorted: impl Iterator<Item = (u64, Timestamp)> + Clone,
) -> impl Iterator<Item = [Timestamp; 2]> {
    let pairs = sorted.clone().zip(sorted.skip(1));
    pairs.filter(|(a, b)| a.0 == b.0 && a.1 < b.1).map(|(a, b)| [a.1, b.1])
}

fn usual_step_secs(sorted: impl Iterator<Item = (u64, Timestamp)> + Clone) -> Option<f64> {
    median(steps(sorted).map(|[start, end]| end.secs_since(start)).collect())
}

#[derive(Clone, Copy)]
struct Sample {
    id: u64,
    time: Timestamp,
    position_m: [f64; 2],
    height_m: Option<f64>,
    /// The index of its route and kind.
    labels: usize,
}

/// The rows of a whole file at one rate, in time order. Each is interpolated linearly between two
/// of its person's, and none lies before their first or after their last.
pub(crate) struct Resampled {
    pub(crate) fps: f64,
    samples: std::vec::IntoIter<Sample>,
    labels: Vec<[String; 2]>,
    path: PathBuf,
}

impl Resampled {
    /// Without `fps`, the rate is about that of the people's own rows.
    pub(crate) fn read(
        reader: &mut Reader,
        fps: Option<f64>,
        path: &Path,
    ) -> Result<Self, DatasetError> {
        let (mut own, mut labels) = (Vec::new(), Vec::<[String; 2]>::new());
        while let Some(WideRow { row, kind, .. }) = reader.next_wide_row()? {
            let Row { id, time: Some(time), position_m, height_m, route, .. } = row else { break };
            if labels.last().is_none_or(|last| *last != [route, kind]) {
                labels.push([route, kind].map(str::to_owned));
            }
            own.push(Sample { id, time, position_m, height_m, labels: labels.len() - 1 });
            if own.len() > MAX_ROWS {
                return Err(too_many_for_memory(path));
            }
        }
        own.sort_by_key(|sample| (sample.id, sample.time));
        if let Some([twin, _]) = own.array_windows().find(|[a, b]| (a.id, a.time) == (b.id, b.time))
        {
            return Err(DatasetError::in_file(path, twice_at(twin.time, twin.id)));
        }

        let usual_secs = usual_step_secs(own.iter().map(|it| (it.id, it.time))).unwrap_or(1.0);
        let fps = fps.unwrap_or(usual_secs.recip().round().clamp(MIN_DEFAULT_FPS, MAX_FPS));
        let longest_secs = MAX_BRIDGED_SECS.max(5.0 * usual_secs);
        let is_bridged =
            |a: &Sample, b: &Sample| a.id == b.id && b.time.secs_since(a.time) <= longest_secs;
        let walks = || own.chunk_by(is_bridged);
        let secs: f64 = walks().map(|it| it[it.len() - 1].time.secs_since(it[0].time)).sum();
        if secs * fps > MAX_ROWS.min(MAX_ROWS_PER_ROW * own.len()) as f64 {
            let cause = format!("would have too many rows at {fps} a second; give a lower --fps");
            return Err(DatasetError::in_file(path, cause));
        }
        let mut samples: Vec<_> = walks().flat_map(|walk| on_frames(walk, fps)).collect();
        samples.sort_by_key(|sample| sample.time);
        Ok(Self { fps, samples: samples.into_iter(), labels, path: path.to_owned() })
    }

    pub(crate) fn next_row(&mut self) -> Option<WideRow<'_>> {
        let Sample { id, time, position_m, height_m, labels } = self.samples.next()?;
        let [route, kind] = &self.labels[labels];
        let row = Row { time: Some(time), height_m, route, ..Row::new(id, position_m) };
        Some(WideRow { row, kind, score: None })
    }

    pub(crate) fn error(&self, cause: impl Display) -> DatasetError {
        DatasetError::in_file(&self.path, cause)
    }
}

/// One person's unbroken `walk` at each multiple of the frame period that it spans.
fn on_frames(walk: &[Sample], fps: f64) -> impl Iterator<Item = Sample> {
    let time_of = move |frame: i64| Timestamp::UNTIMED_START.plus_secs(frame as f64 / fps);
    let first = (walk[0].time.secs_since(Timestamp::UNTIMED_START) * fps).floor() as i64;
    let times = (first..).map(time_of).skip_while(|&time| time < walk[0].time);
    times.take_while(|&time| time <= walk[walk.len() - 1].time).map(|time| {
        let later = walk.partition_point(|sample| sample.time <= time);
        let before = walk[later - 1];
        let Some(after) = walk.get(later) else { return before };
        let share = time.secs_since(before.time) / after.time.secs_since(before.time);
        let between = |from: f64, to: f64| from + share * (to - from);
        let position_m =
            [0, 1].map(|axis| between(before.position_m[axis], after.position_m[axis]));
        Sample { time, position_m, ..before }
    })
}
