//! The life of all tracks, frame by frame.

use pedway_core::{Detection, Site};

use crate::link::Linker;
use crate::rejoin::confirm_or_rejoin;
use crate::report::{Finished, Person, Row};
use crate::rules::Rules;
use crate::track::Track;
use crate::visit::Ledger;

/// Heads are followed from this far outside the area, so that they are confirmed as they enter.
const APPROACH_M: f64 = 0.5;

/// Links the heads of successive frames into smoothed tracks.
pub struct Tracker {
    rules: Rules,
    /// Oldest first.
    tracks: Vec<Track>,
    linker: Linker,
    ledger: Ledger,
    heads: Vec<Detection>,
    people: Vec<Person>,
    /// `None` before the first frame and after a cut.
    newest_frame: Option<u64>,
    /// Heads that are new before this frame were in view when the input began.
    opening_until: u64,
}

impl Tracker {
    /// A tracker whose ids count up from `first_id`.
    pub fn new(site: &Site, first_id: u64) -> Self {
        Self {
            rules: Rules::of(site),
            tracks: Vec::new(),
            linker: Linker::default(),
            ledger: Ledger { next_id: first_id, ..Ledger::default() },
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
            None => self.opening_until = frame.saturating_add(self.rules.opening_frames + 1),
            Some(before) => {
                assert!(frame > before, "frame {frame} comes after frame {before}");
                self.advance(frame, (frame - before) as f64 * self.rules.period_secs);
            }
        }
        let Self { rules, tracks, linker, ledger, heads, people, .. } = self;
        let watched = rules.area.grown(APPROACH_M);
        heads.clear();
        heads.extend(
            detections.iter().filter(|head| {
                head.score >= rules.weak_score && watched.contains(head.x_m, head.y_m)
            }),
        );
        linker.link(frame, tracks, heads, rules);
        for (index, track) in tracks.iter_mut().enumerate() {
            if let Some(link) = linker.link_of(index) {
                track.follow(frame, &heads[link.head], link.elder_m, rules, ledger);
            }
        }
        confirm_or_rejoin(tracks, rules, ledger);
        for (index, head) in heads.iter().enumerate() {
            if !linker.is_taken(index) && head.score >= rules.strong_score {
                tracks.push(Track::new(frame, head, frame < self.opening_until, rules));
            }
        }
        people.clear();
        people.extend(tracks.iter().filter_map(|track| track.person_in(frame, rules)));
        people.sort_unstable_by_key(|person| person.id);
    }

    /// Ends every track, because the input has ended or broken off. All rows are then settled.
    pub fn cut(&mut self) {
        for mut track in self.tracks.drain(..) {
            track.end(true, &self.rules, &mut self.ledger);
        }
        self.people.clear();
        self.newest_frame = None;
    }

    /// The confirmed people in the area in the newest frame, by id.
    pub fn people(&self) -> &[Person] {
        &self.people
    }

    /// The rows of `frame` by id, or `None` while later frames may still add to them.
    pub fn take_rows(&mut self, frame: u64) -> Option<Vec<Row>> {
        let is_settled = self.tracks.iter().all(|track| frame < track.first_open_frame());
        is_settled.then(|| {
            let mut rows = self.ledger.rows_by_frame.remove(&frame).unwrap_or_default();
            rows.sort_unstable_by_key(|row| row.id);
            rows
        })
    }

    /// The tracks that have ended since the last call.
    pub fn take_finished(&mut self) -> Vec<Finished> {
        std::mem::take(&mut self.ledger.finished)
    }

    /// The id that the next track will get.
    pub fn next_id(&self) -> u64 {
        self.ledger.next_id
    }

    /// The longest run of frames without a sighting that a track survives.
    pub fn max_gap_frames(&self) -> u64 {
        self.rules.max_gap_frames.max(self.rules.tentative_gap_frames)
    }

    /// Whether nothing but [`next_id`](Self::next_id) bears on the frames to come.
    pub fn is_idle(&self) -> bool {
        self.tracks.is_empty() && self.newest_frame.is_none_or(|frame| frame >= self.opening_until)
    }

    fn advance(&mut self, frame: u64, secs: f64) {
        self.tracks.retain_mut(|track| {
            track.motion.advance(secs);
            let lives = track.lives_in(frame, &self.rules);
            if !lives {
                track.end(false, &self.rules, &mut self.ledger);
            }
            lives
        });
    }
}
