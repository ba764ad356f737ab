//! One followed head, from its first sighting to its last.

use pedway_core::Detection;
use serde::{Deserialize, Serialize};

use crate::kalman::KalmanFilter;
use crate::output::Output;
use crate::parameters::Parameters;
use crate::report::{Boundary, Person};
use crate::sample::Sample;
use crate::visit::Visit;

/// An unseen head that is predicted this far outside the area has gone.
const GONE_M: f64 = 0.3;

/// The mean height follows about this many sightings, so that it can follow someone who stoops.
const HEIGHT_MEMORY: u32 = 20;

/// Two heads are seldom this close for long.
const DOUBLED_M: f64 = 0.25;

/// Two heads cannot be this close, so a new track here is a second detection of an older one.
const SAME_HEAD_M: f64 = 0.12;

#[derive(Serialize, Deserialize)]
pub(crate) struct Track {
    pub(crate) filter: KalmanFilter,
    /// The running mean of the height, which is NaN until a detection has one.
    pub(crate) height_m: f64,
    height_count: u32,
    /// How it began, which is `Cut` for a head that was in view when the input began.
    began: Boundary,
    last_seen: Sample,
    /// Bit `k` says whether it was seen `k` frames before `last_seen`, once confirmed.
    seen_bits: u64,
    last_strong_frame: u64,
    /// The sightings so far of a track that is not confirmed; empty once it is.
    tentative: Vec<Sample>,
    pub(crate) visit: Option<Visit>,
}

impl Track {
    pub(crate) fn new(frame: u64, head: &Detection, is_opening: bool, params: &Parameters) -> Self {
        let first = Sample::of(frame, head);
        let began = match params.is_at_edge(first.position_m, 0.0) {
            _ if is_opening => Boundary::Cut,
            true => Boundary::Edge,
            false => Boundary::MidArea,
        };
        Self {
            filter: KalmanFilter::new(first.position_m, params.noise_m2),
            height_m: head.height_m,
            height_count: u32::from(head.height_m.is_finite()),
            began,
            last_seen: first,
            seen_bits: 1,
            last_strong_frame: frame,
            tentative: vec![first],
            visit: None,
        }
    }

    pub(crate) fn is_confirmed(&self) -> bool {
        self.tentative.is_empty()
    }

    /// Returns the sightings of a tentative track, and none of a confirmed one.
    pub(crate) fn sightings(&self) -> &[Sample] {
        &self.tentative
    }

    pub(crate) fn last_seen_frame(&self) -> u64 {
        self.last_seen.frame
    }

    /// Whether the head was detected in `frame`, or that frame is too long ago to remember.
    pub(crate) fn may_have_been_seen_in(&self, frame: u64) -> bool {
        let ago = self.last_seen.frame.checked_sub(frame);
        ago.is_some_and(|ago| ago >= u64::BITS.into() || self.seen_bits >> ago & 1 == 1)
    }

    /// How many frames just before `frame` it went unseen.
    pub(crate) fn missed_before(&self, frame: u64) -> u64 {
        frame - self.last_seen.frame - 1
    }

    /// Whether it may still be linked in `frame`, to which it has been predicted.
    pub(crate) fn is_alive_in(&self, frame: u64, params: &Parameters) -> bool {
        let missed = self.missed_before(frame);
        if let Some(first) = self.tentative.first() {
            let is_mostly_seen = frame - first.frame <= 2 * self.tentative.len() as u64;
            return missed <= params.tentative_gap_frames && is_mostly_seen;
        }
        // A head that turns up at the end of the longest gap needs this long to rejoin.
        missed <= params.max_gap_frames + 2 * params.confirm_hits as u64
            && self.last_seen.frame - self.last_strong_frame < params.max_weak_frames
            && (missed == 0 || params.inside_m(self.filter.position_m) > -GONE_M)
    }

    /// Continues with `head`, which is `to_older_m` from the nearest head of an older track.
    pub(crate) fn update(
        &mut self,
        frame: u64,
        head: &Detection,
        to_older_m: f64,
        params: &Parameters,
        output: &mut Output,
    ) {
        if !self.is_confirmed() && to_older_m < SAME_HEAD_M {
            return;
        }
        let mut seen = Sample::of(frame, head);
        seen.doubled = to_older_m < DOUBLED_M;
        self.filter.update(seen.position_m);
        self.learn_height(head.height_m);
        if head.score >= params.strong_score {
            self.last_strong_frame = frame;
        }
        if self.is_confirmed() {
            return self.interpolate_to(seen, params, output);
        }
        self.last_seen = seen;
        self.tentative.push(seen);
    }

    /// Takes over `newer`, a tentative track that was seen only when this one was not.
    pub(crate) fn merge(&mut self, newer: Self, params: &Parameters, output: &mut Output) {
        let mut jumped = self.filter.is_jump_to(newer.filter.position_m);
        self.filter.move_to(&newer.filter);
        self.last_strong_frame = newer.last_strong_frame;
        let last_frame = self.last_seen.frame;
        for seen in newer.tentative.into_iter().filter(|seen| seen.frame > last_frame) {
            self.interpolate_to(
                Sample { jumped: std::mem::take(&mut jumped), ..seen },
                params,
                output,
            );
        }
    }

    /// Ends it, either because the input did or because the head was not seen again.
    pub(crate) fn end(&mut self, is_cut: bool, params: &Parameters, output: &mut Output) {
        let ended = match params.is_at_edge(self.last_seen.position_m, self.filter.speed_mps()) {
            _ if is_cut && params.inside_m(self.filter.position_m) >= 0.0 => Boundary::Cut,
            true => Boundary::Edge,
            false => Boundary::MidArea,
        };
        self.close_visit(ended, params, output);
    }

    /// The first frame for which it may yet give a row.
    pub(crate) fn first_open_frame(&self) -> u64 {
        match (&self.visit, self.tentative.first()) {
            (Some(visit), _) => visit.first_open_frame(),
            (None, Some(first)) => first.frame,
            (None, None) => self.last_seen.frame + 1,
        }
    }

    pub(crate) fn person_in(&self, frame: u64, params: &Parameters) -> Option<Person> {
        let visit = self.visit.as_ref()?;
        let KalmanFilter { position_m, velocity_mps, .. } = self.filter;
        // The rows go by the detection, and the live count should agree with them.
        let is_seen = self.last_seen.frame == frame;
        let counted_at_m = if is_seen { self.last_seen.position_m } else { position_m };
        let is_expected = frame - self.last_seen.frame <= params.max_gap_frames;
        (is_expected && params.inside_m(counted_at_m) >= 0.0).then_some(Person {
            id: visit.id,
            position_m,
            velocity_mps,
            height_m: self.height_m,
            origin_m: visit.origin_m,
        })
    }

    fn learn_height(&mut self, height_m: f64) {
        if height_m.is_finite() {
            let mean_m = if self.height_count == 0 { height_m } else { self.height_m };
            self.height_count = HEIGHT_MEMORY.min(self.height_count + 1);
            self.height_m = mean_m + (height_m - mean_m) / f64::from(self.height_count);
        }
    }

    pub(crate) fn confirm(&mut self, params: &Parameters, output: &mut Output) {
        let sightings = std::mem::take(&mut self.tentative);
        let first = sightings[0];
        // Only now is the speed known, and a fast head is first seen further in.
        if self.began == Boundary::MidArea
            && params.is_at_edge(first.position_m, self.filter.speed_mps())
        {
            self.began = Boundary::Edge;
        }
        if params.inside_m(first.position_m) >= 0.0 {
            self.visit = Some(Visit::open(first, self.began, params, output));
        }
        self.last_seen = first;
        for &seen in &sightings[1..] {
            self.interpolate_to(seen, params, output);
        }
    }

    /// Reports every frame after the last sighting up to `seen`, filling a gap linearly.
    fn interpolate_to(&mut self, seen: Sample, params: &Parameters, output: &mut Output) {
        let from = std::mem::replace(&mut self.last_seen, seen);
        self.seen_bits = self.seen_bits.unbounded_shl((seen.frame - from.frame) as u32) | 1;
        for filled in from.towards(seen) {
            self.report(filled, params, output);
        }
        self.report(seen, params, output);
    }

    fn report(&mut self, sample: Sample, params: &Parameters, output: &mut Output) {
        let mut boundary = Boundary::Edge;
        if let Some(visit) = &mut self.visit {
            let Err(ended) = visit.extend(sample, params, output) else { return };
            self.close_visit(ended, params, output);
            boundary = ended;
        }
        if params.inside_m(sample.position_m) >= 0.0 {
            self.visit = Some(Visit::open(sample, boundary, params, output));
        }
    }

    fn close_visit(&mut self, ended: Boundary, params: &Parameters, output: &mut Output) {
        if let Some(visit) = self.visit.take() {
            visit.close(ended, self.height_m, self.filter.velocity_mps, params, output);
        }
    }
}
