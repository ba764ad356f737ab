//! Reading pedway's own format.

use std::collections::VecDeque;
use std::path::PathBuf;

use pedway_core::{Site, Timestamp};

use super::format::{SETS_TOPIC, SetRecord};
use super::preamble::Preamble;
use crate::container::{Container, Entry, Input, McapFile, StoredFile};
use crate::error::{CaptureError, Result, invalid};
use crate::warnings::Warnings;
use crate::{EncodedFrame, EncodedSet, Losses};

/// A pause between stored sets of more periods than this is counted as a long gap.
const LONG_GAP_PERIODS: f64 = 3.0;

/// Reads one file, or the files of a run that were rotated, as one series of sets.
pub(crate) struct NativeReader {
    later_parts: VecDeque<StoredFile>,
    part: Option<PartReader>,
    camera_ids: Vec<String>,
    period_secs: f64,
    len_hint: Option<u64>,
    /// The index and the time of the set that was given last.
    last: Option<(u64, Timestamp)>,
    /// Added to stored indexes, so that they go on rising where a later file starts afresh.
    index_shift: u64,
    losses: Losses,
    warnings: Warnings,
}

impl NativeReader {
    /// Checks all `parts`, of which `first` is the first one's preamble. It also gives `site` the
    /// rate at which the sets were assembled.
    pub(crate) fn open(
        parts: &[StoredFile],
        first: &Preamble,
        site: &mut Site,
        warnings: &Warnings,
    ) -> Result<Self> {
        let stored = first.site(&parts[0]).ok().flatten();
        let mut preambles = vec![first.without_site()];
        for part in &parts[1..] {
            let preamble = Preamble::read(part, warnings)?;
            preambles.push(preamble.without_site());
            if preamble.site(part).ok().flatten().is_some_and(|later| Some(later) != stored) {
                warnings.add(
                    part,
                    "was recorded at another site than the parts before; replay them apart",
                );
                break;
            }
        }
        if let Some(fps) = stored.map(|stored| stored.fps).filter(|&fps| fps != site.fps) {
            let cause =
                format!("was recorded at {fps} Hz, not the site's {}; using {fps}", site.fps);
            warnings.add(&parts[0], cause);
            site.fps = fps;
        }
        for camera in site.cameras.iter_mut().filter(|camera| camera.time_offset_secs != 0.0) {
            let cause = format!(
                "holds finished frame sets, so `time_offset_secs` of camera {:?} has no effect; \
                 convert its source again with this site",
                camera.id
            );
            warnings.add(&parts[0], cause);
            camera.time_offset_secs = 0.0;
        }
        let camera_ids: Vec<String> = site.cameras.iter().map(|camera| camera.id.clone()).collect();
        let mut len_hint = Some(0_u64);
        let mut preambles = preambles.into_iter();
        for path in parts {
            let preamble = preambles.next().map_or_else(|| Preamble::read(path, warnings), Ok)?;
            let sets = PartReader::open(path, &preamble, &camera_ids, warnings)?.count_sets()?;
            len_hint = len_hint.zip(sets).map(|(sum, sets)| sum.saturating_add(sets));
        }
        Ok(Self {
            later_parts: parts.iter().cloned().collect(),
            part: None,
            camera_ids,
            period_secs: site.fps.recip(),
            len_hint,
            last: None,
            index_shift: 0,
            losses: Losses::new(site),
            warnings: warnings.clone(),
        })
    }

    pub(crate) fn len_hint(&self) -> Option<u64> {
        self.len_hint
    }

    pub(crate) fn losses(&self) -> Losses {
        self.losses.clone()
    }

    pub(crate) fn next_set(&mut self) -> Result<Option<EncodedSet>> {
        loop {
            if let Some(set) = self.part.as_mut().map(PartReader::next_set).transpose()?.flatten() {
                return self.append_to_series(set).map(Some);
            }
            let Some(path) = self.later_parts.pop_front() else { return Ok(None) };
            let preamble = Preamble::read(&path, &self.warnings)?;
            self.part = Some(PartReader::open(&path, &preamble, &self.camera_ids, &self.warnings)?);
        }
    }

    fn append_to_series(&mut self, mut set: EncodedSet) -> Result<EncodedSet> {
        let next_index = self.last.map_or(0, |(index, _)| index.saturating_add(1));
        if set.index.wrapping_add(self.index_shift) < next_index {
            self.index_shift = next_index.wrapping_sub(set.index);
        }
        set.index = set.index.wrapping_add(self.index_shift);
        if let Some(((_, last_time), part)) = self.last.zip(self.part.as_ref()) {
            if set.time < last_time {
                let time = set.time;
                let cause =
                    format!("time goes back from {last_time} to {time}; open each run alone");
                return Err(invalid(&part.path, cause));
            }
            let pause_secs = set.time.secs_since(last_time) - self.period_secs;
            if pause_secs > LONG_GAP_PERIODS * self.period_secs {
                self.losses.count_long_gap(pause_secs);
            }
        }
        self.last = Some((set.index, set.time));
        self.losses.count_absences(&set);
        Ok(set)
    }
}

/// Reads the sets of one file of a recording.
struct PartReader {
    path: PathBuf,
    file: McapFile,
    next: Option<u64>,
    builder: SetBuilder,
    warnings: Warnings,
}

impl PartReader {
    fn open(
        path: &StoredFile,
        preamble: &Preamble,
        camera_ids: &[String],
        warnings: &Warnings,
    ) -> Result<Self> {
        let file = McapFile::new(Input::open(path, warnings)?);
        let recorded: Vec<(u32, &str)> = preamble.cameras().collect();
        let place_of = |id: &String| {
            let place = recorded.iter().position(|(_, recorded)| recorded == id);
            place.map(|place| (recorded[place].0, place)).ok_or_else(|| {
                let recorded = recorded.iter().map(|(_, id)| (*id).to_owned()).collect();
                CaptureError::MissingCamera {
                    path: path.to_path_buf(),
                    camera: id.clone(),
                    recorded,
                }
            })
        };
        // The topic of the sets is declared last. A writer that was killed before left no frame.
        let sets_topic = preamble.topic(SETS_TOPIC);
        let cameras = match sets_topic {
            Some(_) => camera_ids.iter().map(place_of).collect::<Result<_>>()?,
            None => Vec::new(),
        };
        if sets_topic.is_none() {
            warnings.add(path, "has no list of frame sets; it is skipped");
        }
        let builder = SetBuilder { sets_topic, cameras, ..SetBuilder::default() };
        let (path, warnings) = (path.to_path_buf(), warnings.clone());
        Ok(Self { path, file, next: sets_topic.map(|_| 0), builder, warnings })
    }

    fn count_sets(mut self) -> Result<Option<u64>> {
        let mut sets = None;
        self.file.read_index(&mut |entry| match entry {
            Entry::Count { topic, messages, .. } if Some(topic) == self.builder.sets_topic => {
                sets = Some(messages);
            }
            _ => {}
        })?;
        Ok(sets)
    }

    fn next_set(&mut self) -> Result<Option<EncodedSet>> {
        while let Some(position) = self.next.filter(|_| self.builder.ready.is_empty()) {
            self.next = self.file.read_block(position, &mut |entry| self.builder.add(entry))?;
            let is_left_open = self.next.is_none() && self.builder.open.is_some();
            if std::mem::take(&mut self.builder.met_damage) || is_left_open {
                self.warnings.add(&self.path, "has frames of no whole set; they are skipped");
            }
        }
        Ok(self.builder.ready.pop_front())
    }
}

/// Puts messages together as the sets that they were.
#[derive(Default)]
struct SetBuilder {
    sets_topic: Option<u32>,
    /// For each camera of the site, its topic and its place in a set record.
    cameras: Vec<(u32, usize)>,
    /// The set being filled, and the length of each frame that it still lacks.
    open: Option<(EncodedSet, Vec<u32>)>,
    ready: VecDeque<EncodedSet>,
    met_damage: bool,
}

impl SetBuilder {
    fn add(&mut self, entry: Entry) {
        let Entry::Message { topic, sequence, data, .. } = entry else { return };
        if Some(topic) == self.sets_topic {
            self.ready.extend(self.open.take().map(|(set, _)| set));
            self.open = SetRecord::parse(data).map(|record| self.begin(&record));
            self.met_damage |= self.open.is_none();
        } else if let Some(camera) = self.cameras.iter().position(|(own, _)| *own == topic) {
            match self.open.as_mut().filter(|(set, _)| set.index as u32 == sequence) {
                Some((set, lacking))
                    if !data.is_empty() && data.len() == lacking[camera] as usize =>
                {
                    set.frames[camera] = Some(frame_at(set.time, data));
                    lacking[camera] = 0;
                }
                _ => self.met_damage = true,
            }
        }
        let complete = self.open.take_if(|(_, lacking)| lacking.iter().all(|&len| len == 0));
        self.ready.extend(complete.map(|(set, _)| set));
    }

    fn begin(&self, record: &SetRecord) -> (EncodedSet, Vec<u32>) {
        let len_at =
            |&(_, place): &(u32, usize)| record.frame_bytes.get(place).map_or(0, |len| *len);
        let lacking: Vec<u32> = self.cameras.iter().map(len_at).collect();
        // A frame that is promised and never comes stays empty, and so decodes as damaged.
        let frames = lacking.iter().map(|&len| (len > 0).then(|| frame_at(record.time, &[])));
        (EncodedSet { index: record.index, time: record.time, frames: frames.collect() }, lacking)
    }
}

fn frame_at(time: Timestamp, data: &[u8]) -> EncodedFrame {
    EncodedFrame { time: Some(time), ..EncodedFrame::from_wire(data.to_vec()) }
}
