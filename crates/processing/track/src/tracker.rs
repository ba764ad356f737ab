//! Starts, updates and ends tracks, frame by frame.

use pedway_core::statistics::median;
use pedway_core::{Detection, Site};
use serde::{Deserialize, Serialize};

use crate::link::Linker;
use crate::output::Output;
use crate::parameters::Parameters;
use crate::rejoin::confirm_or_rejoin;
use crate::report::{Boundary, FinishedTrack, Person, TrackPoint};
use crate::track::Track;

/// Heads are followed from this far outside the area, so that they are confirmed as they enter.
const APPROACH_M: f64 = 0.5;

/// Links the heads of successive frames into smoothed tracks.
///
/// One that is serialized and read back goes on exactly, given a format that keeps every float.
#[derive(Serialize, Deserialize)]
pub struct Tracker {
    params: Parameters,
    /// The living tracks, oldest first.
    tracks: Vec<Track>,
    /// It holds only buffers, which each frame fills anew.
    #[serde(skip)]
    linker: Linker,
    pub(crate) output: Output,
    #[serde(skip)]
    heads: Vec<Detection>,
    people: Vec<Person>,
    /// The frame last pushed, which is `None` before the first and after a cut.
    newest_frame: Option<u64>,
    /// Heads that are new before this frame were in view when the input began.
    pub(crate) opening_until: u64,
}

impl Tracker {
    /// A tracker whose ids count up from `first_id`.
    pub fn new(site: &Site, first_id: u64) -> Self {
        Self {
            params: Parameters::of(site),
            tracks: Vec::new(),
            linker: Linker::default(),
            output: Output { next_id: first_id, ..Output::default() },
            heads: Vec::new(),
            people: Vec::new(),
            newest_frame: None,
            opening_until: 0,
        }
    }

    /// A tracker that goes on as one did that was [idle](Self::is_idle) after `frame`.
    pub fn idle_after(site: &Site, next_id: u64, frame: u64) -> Self {
        Self { newest_frame: Some(frame), ..Self::new(site, next_id) }
    }

    /// Takes the heads of `frame`. Frames that are skipped count as ones with no heads.
    ///
    /// # Panics
    /// If `frame` is not later than the one before.
    pub fn push(&mut self, frame: u64, detections: &[Detection]) {
        match self.newest_frame.replace(frame) {
            None => self.opening_until = frame.saturating_add(self.params.opening_frames + 1),
            Some(before) => {
                assert!(frame > before, "frame {frame} comes after frame {before}");
                self.predict(frame, (frame - before) as f64 * self.params.period_secs);
            }
        }
        let Self { params, tracks, linker, output, heads, people, .. } = self;
        let watched = params.area.grown(APPROACH_M);
        heads.clear();
        heads.extend(detections.iter().filter(|head| {
            head.score >= params.weak_score && watched.contains(head.x_m, head.y_m)
        }));
        linker.link(frame, tracks, heads, params);
        for (index, track) in tracks.iter_mut().enumerate() {
            if let Some(link) = linker.link_of(index) {
                track.update(frame, &heads[link.head], link.to_older_m, params, output);
            }
        }
        confirm_or_rejoin(tracks, params, output);
        let known = tracks.len();
        for (index, head) in heads.iter().enumerate() {
            if !linker.is_taken(index) && head.score >= params.strong_score {
                tracks.push(Track::new(frame, head, frame < self.opening_until, params));
            }
        }
        let (older, new) = tracks.split_at_mut(known);
        if params.shares_noise
            && !new.is_empty()
            && let Some(noise_m) = usual_noise_m(older)
        {
            new.iter_mut().for_each(|track| track.filter.expect_noise(noise_m));
        }
        people.clear();
        people.extend(tracks.iter().filter_map(|track| track.person_in(frame, params)));
        people.sort_unstable_by_key(|person| person.id);
    }

    /// Ends every track, because the input has ended or broken off. All rows are then settled.
    pub fn cut(&mut self) {
        for mut track in self.tracks.drain(..) {
            track.end(true, &self.params, &mut self.output);
        }
        self.people.clear();
        self.newest_frame = None;
    }

    /// The confirmed people in the area in the newest frame, by id.
    pub fn people(&self) -> &[Person] {
        &self.people
    }

    /// The rows of `frame` by id, or `None` while later frames may still add to them.
    pub fn take_rows(&mut self, frame: u64) -> Option<Vec<TrackPoint>> {
        let is_settled = self.tracks.iter().all(|track| frame < track.first_open_frame());
        is_settled.then(|| self.output.take_rows(frame))
    }

    /// The tracks that have ended since the last call.
    pub fn take_finished(&mut self) -> Vec<FinishedTrack> {
        std::mem::take(&mut self.output.finished)
    }

    /// The id that the next track will get.
    pub fn next_id(&self) -> u64 {
        self.output.next_id
    }

    /// The longest run of frames without a sighting that a track survives.
    pub fn max_gap_frames(&self) -> u64 {
        self.params.max_gap_frames.max(self.params.tentative_gap_frames)
    }

    /// Whether nothing but [`next_id`](Self::next_id) bears on the frames to come.
    pub fn is_idle(&self) -> bool {
        self.tracks.is_empty() && self.newest_frame.is_none_or(|frame| frame >= self.opening_until)
    }

    /// How the track that is now in the area under `id` began.
    pub(crate) fn beginning_of(&self, id: u64) -> Option<Boundary> {
        let mut visits = self.tracks.iter().filter_map(|track| track.visit.as_ref());
        visits.find(|visit| visit.id == id).map(|visit| visit.began)
    }

    fn predict(&mut self, frame: u64, secs: f64) {
        self.tracks.retain_mut(|track| {
            track.filter.predict(secs);
            let is_alive = track.is_alive_in(frame, &self.params);
            if !is_alive {
                track.end(false, &self.params, &mut self.output);
            }
            is_alive
        });
    }
}

/// The median of the noise that the confirmed tracks have learnt.
fn usual_noise_m(tracks: &[Track]) -> Option<f64> {
    let confirmed = tracks.iter().filter(|track| track.is_confirmed());
    median(confirmed.map(|track| track.filter.noise_m()).collect())
}
