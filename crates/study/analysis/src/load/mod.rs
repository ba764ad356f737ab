//! Any number of files, in any row order, as one dataset in time order.

mod cut;
mod inputs;
mod outages;
mod sites;
mod track;
mod turned_back;

use std::ops::Range;
use std::path::PathBuf;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::site::Refinement;
use pedway_core::{Area, Site, Timestamp};
use pedway_dataset::{DatasetError, Remarks, Row, too_many_rows, twice_at};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use cut::OutsideArea;
pub use inputs::site_beside;
pub(crate) use outages::Outage;
pub(crate) use sites::RecordedSite;
use track::Endpoint;
pub(crate) use track::{Sample, Track, length};

use crate::{AnalysisError, Options};

/// An id that resumes in another file within this time is the same person.
const SAME_TRACK_SECS: f64 = 2.0;

/// The gap between recordings that are laid end to end, which is more than enough to decorrelate
/// them.
const BETWEEN_RECORDINGS_SECS: f64 = 60.0;

/// A position on the area's edge may be rounded this far over it in a file.
const ROUNDING_M: f64 = 1e-3;

/// Under the mild rules, a speed of this many times the greatest mean is a jump of the tracker.
const JUMP_FACTOR: f64 = 2.0;

const ROWS_BETWEEN_REPORTS: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Dataset {
    /// Why an input may not hold people as it is read.
    pub(crate) doubts: Vec<String>,
    /// Every row of every input, in time order.
    pub(crate) samples: Vec<Sample>,
    pub(crate) tracks: Vec<Track>,
    pub(crate) origin_m: [f64; 2],
    /// The intervals in which a camera was down, in time order.
    pub(crate) outages: Vec<Outage>,
    /// The site of each period in time order, if there are several periods.
    pub(crate) sites: Vec<RecordedSite>,
    pub(crate) outside: OutsideArea,
    /// The rows whose speed is taken for a jump of the tracker, and so is not used.
    pub(crate) jumps: usize,
    pub(crate) notes: Vec<String>,
}

/// What decides how a row is taken in.
struct Intake<'a> {
    site: &'a Site,
    area: Area,
    jump_m_per_s: f64,
}

/// One input that has been read.
struct Part {
    track_of_id: FxHashMap<u64, u32>,
    ids_outside: FxHashSet<u64>,
    samples: Range<usize>,
    tracks: Range<usize>,
    first: Timestamp,
    last: Timestamp,
}

impl Dataset {
    pub(crate) fn load(
        inputs: &[PathBuf],
        site: &Site,
        options: &Options,
        mut progress: impl FnMut(u64),
    ) -> Result<Self, AnalysisError> {
        let (mut dataset, mut parts, mut seen) = (Self::default(), Vec::<Part>::new(), Vec::new());
        dataset.outside.is_cut = options.cut_to_area;
        let jump_m_per_s = match options.rules(site) {
            Refinement::Paper => f64::INFINITY,
            _ => JUMP_FACTOR * options.limits(site).max_mean_speed_m_per_s,
        };
        let intake = Intake { site, area: site.area.grown(ROUNDING_M), jump_m_per_s };
        for (index, input) in inputs.iter().enumerate() {
            let files = inputs::files_of(input)?;
            refuse_repeats(&files, &mut seen)?;
            let mut part = dataset.next_part();
            options.input(input).visit_smoothed(|row| {
                if dataset.outside.rows_read % ROWS_BETWEEN_REPORTS == 0 {
                    progress(dataset.outside.rows_read as u64);
                }
                dataset.add(row, index, &mut part, &intake)
            })?;
            let Remarks { assumptions, doubts, .. } = options.input(input).remarks();
            dataset.notes.extend(assumptions.into_iter().map(|it| it + "."));
            dataset.doubts.extend(doubts.into_iter().map(|it| it + "."));
            dataset.count_cut_tracks(&part);
            for id in turned_back::read(&files)? {
                if let Some(&track) = part.track_of_id.get(&id) {
                    dataset.tracks[track as usize].is_marked_turned_back = true;
                }
            }
            (part.samples.end, part.tracks.end) = (dataset.samples.len(), dataset.tracks.len());
            let mut outages = outages::read(&files)?;
            let has_periods = inputs.len() > 1 || files.len() > 1;
            let mut sites = if has_periods { sites::read(&files, options) } else { Vec::new() };
            if parts.iter().any(|earlier| earlier.clashes_with(&part)) {
                let end = parts.iter().map(|part| part.last).max().unwrap_or(part.last);
                let of_outages = outages.iter_mut().flat_map(|it| [&mut it.first, &mut it.last]);
                let times = of_outages.chain(sites.iter_mut().map(|site| &mut site.from));
                dataset.move_after(end, &mut part, times);
                dataset.notes.push(format!(
                    "{} shares times and ids with an earlier input. It was taken as a separate \
                     recording, and moved to begin at {}.",
                    input.display(),
                    site.local_time().show(part.first)
                ));
            }
            dataset.outages.extend(outages);
            dataset.sites.extend(sites);
            parts.push(part);
        }
        if inputs.len() > 1 {
            dataset.join_tracks();
        }
        dataset.sites.sort_by_key(|site| site.from);
        outages::tidy(&mut dataset.outages);
        dataset.samples.sort_unstable_by_key(|sample| sample.time);
        dataset.check_frames(inputs)?;
        Ok(dataset)
    }

    /// The samples of each instant.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &[Sample]> {
        self.samples.chunk_by(|a, b| a.time == b.time)
    }

    pub(crate) fn position_m(&self, sample: &Sample) -> [f64; 2] {
        [0, 1].map(|axis| self.origin_m[axis] + f64::from(sample.offset_m[axis]))
    }

    fn next_part(&self) -> Part {
        Part {
            track_of_id: FxHashMap::default(),
            ids_outside: FxHashSet::default(),
            samples: self.samples.len()..self.samples.len(),
            tracks: self.tracks.len()..self.tracks.len(),
            first: Timestamp::from_micros(i64::MAX),
            last: Timestamp::from_micros(i64::MIN),
        }
    }

    fn add(
        &mut self,
        row: &Row,
        input: usize,
        part: &mut Part,
        intake: &Intake,
    ) -> Result<(), String> {
        self.outside.rows_read += 1;
        // The measured position decides, as smoothing can carry a row of ours just over the edge.
        if !intake.area.contains(row.position_m[0], row.position_m[1]) {
            self.outside.rows += 1;
            if self.outside.is_cut {
                part.ids_outside.insert(row.id);
                return Ok(());
            }
        }
        let time = row.time.expect("smoothed rows have times");
        let at = Endpoint { time, position_m: row.smoothed_m.unwrap_or(row.position_m) };
        if self.samples.is_empty() {
            self.origin_m = at.position_m.map(f64::round);
        }
        let next =
            u32::try_from(self.tracks.len()).or(Err("too many trajectories; split the input"))?;
        let index = *part.track_of_id.entry(row.id).or_insert(next);
        if index == next {
            self.tracks.push(Track::new(row.id, input, at));
        }
        let track = &mut self.tracks[index as usize];
        if index != next && track.last.time == time {
            return Err(twice_at(time, row.id));
        }
        track.extend_to(at);
        let mut velocity = row.velocity_m_per_s;
        if let Some(speed) = velocity.map(length) {
            track.add_speed(speed, intake.jump_m_per_s);
            if speed > intake.jump_m_per_s {
                (velocity, self.jumps) = (None, self.jumps + 1);
            }
        }
        if track.label.is_none() && !row.route.is_empty() {
            track.label =
                intake.site.routes.iter().position(|route| route.name.trim() == row.route);
        }
        (part.first, part.last) = (part.first.min(time), part.last.max(time));
        let offset_m = [0, 1].map(|axis| at.position_m[axis] - self.origin_m[axis]);
        self.samples.push(Sample::new(time, index, offset_m, velocity));
        Ok(())
    }

    fn count_cut_tracks(&mut self, part: &Part) {
        let partly = part.ids_outside.iter().filter(|id| part.track_of_id.contains_key(id)).count();
        self.outside.trajectories_shortened += partly;
        self.outside.trajectories_removed += part.ids_outside.len() - partly;
    }

    /// Recordings without times all begin at one instant, and their crowds must not be added up.
    fn move_after<'a>(
        &mut self,
        end: Timestamp,
        part: &mut Part,
        other_times: impl Iterator<Item = &'a mut Timestamp>,
    ) {
        let secs = end.secs_since(part.first).ceil() + BETWEEN_RECORDINGS_SECS;
        let of_samples = self.samples[part.samples.clone()].iter_mut().map(|s| &mut s.time);
        let tracks = self.tracks[part.tracks.clone()].iter_mut();
        of_samples
            .chain(tracks.flat_map(|track| [&mut track.first.time, &mut track.last.time]))
            .chain([&mut part.first, &mut part.last])
            .for_each(|time| *time = time.plus_secs(secs));
        other_times.for_each(|time| *time = time.plus_secs(secs));
    }

    /// Makes one trajectory of each that was cut where a file ended.
    fn join_tracks(&mut self) {
        let mut pieces: Vec<_> = std::mem::take(&mut self.tracks).into_iter().enumerate().collect();
        pieces.sort_by_key(|(_, piece)| (piece.id, piece.first.time));
        let mut new_index = vec![0; pieces.len()];
        for (old_index, piece) in pieces {
            let leads_to_it = |track: &&mut Track| {
                let gap_secs = piece.first.time.secs_since(track.last.time);
                track.id == piece.id && gap_secs > 0.0 && gap_secs <= SAME_TRACK_SECS
            };
            match self.tracks.last_mut().filter(leads_to_it) {
                Some(track) => track.append(&piece),
                None => self.tracks.push(piece),
            }
            new_index[old_index] = self.tracks.len() as u32 - 1;
        }
        self.samples.iter_mut().for_each(|sample| sample.track = new_index[sample.track()]);
    }

    fn check_frames(&self, inputs: &[PathBuf]) -> Result<(), DatasetError> {
        let refuse = |sample: &Sample, cause: String| {
            Err(DatasetError::in_file(&inputs[self.tracks[sample.track()].input], cause))
        };
        let mut last_seen = vec![usize::MAX; self.tracks.len()];
        for (index, frame) in self.frames().enumerate() {
            if frame.len() > MAX_PEOPLE {
                let time = frame[0].time;
                return refuse(&frame[0], too_many_rows(format_args!("the frame at {time}")));
            }
            for sample in frame {
                if std::mem::replace(&mut last_seen[sample.track()], index) == index {
                    return refuse(sample, twice_at(sample.time, self.tracks[sample.track()].id));
                }
            }
        }
        Ok(())
    }
}

impl Part {
    /// Files that overlap in time with no id in common are one scene, divided by person.
    fn clashes_with(&self, other: &Self) -> bool {
        let overlap = self.first <= other.last && other.first <= self.last;
        overlap && other.track_of_id.keys().any(|id| self.track_of_id.contains_key(id))
    }
}

fn refuse_repeats(files: &[PathBuf], seen: &mut Vec<PathBuf>) -> Result<(), DatasetError> {
    for file in files {
        let real = file.canonicalize().unwrap_or_else(|_| file.clone());
        if seen.contains(&real) {
            return Err(DatasetError::in_file(file, "is given twice; name it once"));
        }
        seen.push(real);
    }
    Ok(())
}
