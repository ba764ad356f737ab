//! What each sample has seen, and when that becomes scenery.

use std::sync::Arc;

use crate::ray_table::{LANES, RayTable};

/// Scenery that is seen through this many times in a row has been taken away.
const LOOKS_TO_FORGET: u8 = 2;
/// What has not moved since the start needs a head this sure. A globe lamp may look a little like
/// one, and would otherwise be a person for good.
const SURE_SCORE: f32 = 0.95;

/// What a run of samples has seen. Depths are in the camera's unit, and 0 where there is none.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunHistory {
    farthest: [u16; LANES],
    /// A bit for each sample that has votes or scenery. Seeing the floor changes no other.
    in_use: u16,
    samples: [SampleHistory; LANES],
}

#[derive(Clone, Copy, Default)]
struct SampleHistory {
    candidate: u16,
    /// Looks that showed the candidate, less those with something nearer or a head close by.
    votes: u16,
    scenery: u16,
    looks_through: u8,
}

/// Two readings this close are of one surface: 5 cm, and 3% for the steps of a far one.
fn tolerance(depth: u16, unit_mm: f32) -> u16 {
    ((50.0 / unit_mm) as u16).saturating_add(depth / 32)
}

impl RunHistory {
    /// Returns whether any scenery has changed.
    #[inline(always)]
    pub(crate) fn update(
        &mut self,
        depths: &[u16; LANES],
        floors: &[u16; LANES],
        unit_mm: f32,
        looks_to_settle: [u16; 2],
        nearby_score: impl Fn(usize) -> f32,
    ) -> bool {
        let (depths, mut has_changed) = (*depths, false);
        self.farthest = std::array::from_fn(|lane| self.farthest[lane].max(depths[lane]));
        let has_reading = lanes_where(|lane| depths[lane] != 0);
        let is_near = lanes_where(|lane| depths[lane] < floors[lane]);
        for lane in each_lane(has_reading & (is_near | self.in_use)) {
            let sample = &mut self.samples[lane];
            let (before, seen) =
                (sample.scenery, [depths[lane], floors[lane], self.farthest[lane]]);
            sample.update(seen, unit_mm, looks_to_settle, || nearby_score(lane));
            has_changed |= sample.scenery != before;
            let is_in_use = sample.votes | sample.scenery != 0;
            self.in_use = self.in_use & !(1 << lane) | u16::from(is_in_use) << lane;
        }
        has_changed
    }
}

impl SampleHistory {
    #[inline(always)]
    fn update(
        &mut self,
        [depth, floor, farthest]: [u16; 3],
        unit_mm: f32,
        looks_to_settle: [u16; 2],
        nearby_score: impl Fn() -> f32,
    ) {
        if depth >= floor && self.scenery == 0 {
            self.votes = 0;
            return;
        }
        let tolerance = tolerance(depth, unit_mm);
        if self.scenery != 0 && depth.saturating_sub(tolerance) > self.scenery {
            self.looks_through += 1;
            if self.looks_through >= LOOKS_TO_FORGET {
                *self = Self::default();
            }
            return;
        }
        self.looks_through = 0;
        let is_new_object = farthest.saturating_sub(tolerance) > depth;
        if depth.abs_diff(self.scenery) <= tolerance {
            self.votes = 0;
        } else if nearby_score() > if is_new_object { 0.0 } else { SURE_SCORE } {
            self.votes = self.votes.saturating_sub(1);
        } else if self.votes > 0 && depth.abs_diff(self.candidate) <= tolerance {
            self.votes += 1;
            if self.votes >= looks_to_settle[usize::from(is_new_object)] {
                (self.scenery, self.votes) = (self.candidate, 0);
            }
        } else if self.votes > 0 && depth < self.candidate {
            self.votes -= 1;
        } else {
            (self.candidate, self.votes) = (depth, 1);
        }
    }
}

/// Scenery also hides its neighbouring samples, which flicker between it and what lies behind.
pub(crate) fn limits_of(table: &RayTable, histories: &[RunHistory]) -> Arc<[u16]> {
    let mut limits = table.floor.clone();
    let in_use = histories.iter().enumerate().flat_map(|(run, history)| {
        each_lane(history.in_use).map(move |lane| (run * LANES + lane, &history.samples[lane]))
    });
    for (at, history) in in_use.filter(|(_, history)| history.scenery != 0) {
        let in_front = history.scenery.saturating_sub(tolerance(history.scenery, table.unit_mm));
        for middle in [at - table.pitch, at, at + table.pitch] {
            limits[middle - 1..=middle + 1]
                .iter_mut()
                .for_each(|limit| *limit = in_front.min(*limit));
        }
    }
    limits.into()
}

/// Returns a bit for each lane of a run, which is set where `holds`.
#[inline(always)]
fn lanes_where(holds: impl Fn(usize) -> bool) -> u16 {
    (0..LANES).fold(0, |bits, lane| bits | u16::from(holds(lane)) << lane)
}

/// The lanes whose bits are set, in order.
#[inline(always)]
fn each_lane(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lane)
    })
}
