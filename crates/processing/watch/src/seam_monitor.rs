//! Keeps score of whether two cameras see the same heads in the same places.

use glam::{DVec2, DVec3};
use pedway_core::{Area, DepthImage};

use crate::crown::{Crown, crown_near};
use crate::view::View;

/// A head must be this far inside both images, so that neither cuts its crown.
const MARGIN_M: f64 = 0.1;
/// Bounds the cost of a look in a dense crowd.
const HEADS_PER_LOOK: usize = 3;

/// Someone who stands still counts once, until this many others have been counted.
const REMEMBERED_HEADS: usize = 12;
const SAME_PLACE_M: f64 = 0.15;

/// The gap between two views of a head that counts against the seam. Each camera sees its own side
/// of a head at its own moment, so a sound seam has a usual gap too. Once that is known, a smaller
/// departure from it counts.
const FIRST_LIMIT_M: f64 = 0.1;
const LATER_LIMIT_M: f64 = 0.06;
const HEADS_TO_KNOW_GAP: u32 = 6;
/// After this many the usual gap is fixed, so that it does not follow a camera that creeps.
const HEADS_TO_FIX_GAP: u32 = 50;

/// A head that agrees cancels this many that do not.
const AGREEMENT_WEIGHT: u32 = 2;

pub(crate) struct SeamMonitor {
    pub(crate) cameras: [usize; 2],
    pub(crate) bounds: Area,
    /// This rises by one with each head that the cameras disagree on, and falls with each that they
    /// agree on.
    pub(crate) disagreement: u32,
    /// How many of the heads in `disagreement` one camera did not see at all.
    pub(crate) absences: u32,
    /// The heads that agreed, less the disagreements that they cancelled.
    pub(crate) net_agreements: i64,
    /// The number of the last look at which a head agreed and left no disagreement.
    pub(crate) last_agreed_look: u64,
    usual_gap_m: DVec2,
    agreements: u32,
    counted_m: [DVec3; REMEMBERED_HEADS],
}

impl SeamMonitor {
    pub(crate) fn new(cameras: [usize; 2], bounds: Area) -> Self {
        Self {
            cameras,
            bounds,
            disagreement: 0,
            absences: 0,
            net_agreements: 0,
            last_agreed_look: 0,
            usual_gap_m: DVec2::ZERO,
            agreements: 0,
            counted_m: [DVec3::INFINITY; REMEMBERED_HEADS],
        }
    }

    pub(crate) fn look(
        &mut self,
        look: u64,
        views_and_images: [(&View, &DepthImage); 2],
        tops_m: impl Iterator<Item = DVec3>,
    ) {
        let bounds = self.bounds;
        let shared = tops_m.filter(|top_m| {
            bounds.contains(top_m.x, top_m.y)
                && views_and_images.iter().all(|(view, _)| view.shows(*top_m, MARGIN_M))
        });
        let mut tried = 0;
        for top_m in shared {
            if self.counted_m.iter().any(|before_m| before_m.distance(top_m) < SAME_PLACE_M) {
                continue;
            }
            match views_and_images.map(|(view, image)| crown_near(top_m, view, image)) {
                [Crown::At(a_m), Crown::At(b_m)] => self.count(look, top_m, Some(b_m - a_m)),
                [Crown::At(_), Crown::Absent] | [Crown::Absent, Crown::At(_)] => {
                    self.count(look, top_m, None);
                }
                _ => {}
            }
            tried += 1;
            if tried == HEADS_PER_LOOK {
                return;
            }
        }
    }

    fn count(&mut self, look: u64, top_m: DVec3, gap_m: Option<DVec2>) {
        self.counted_m.rotate_right(1);
        self.counted_m[0] = top_m;
        let limit_m =
            if self.agreements < HEADS_TO_KNOW_GAP { FIRST_LIMIT_M } else { LATER_LIMIT_M };
        let Some(gap_m) = gap_m.filter(|gap_m| gap_m.distance(self.usual_gap_m) < limit_m) else {
            self.disagreement += 1;
            self.absences += u32::from(gap_m.is_none());
            return;
        };
        if self.agreements < HEADS_TO_FIX_GAP {
            self.agreements += 1;
            // Starts from two heads' worth of no gap, so that one odd head cannot set it.
            self.usual_gap_m += (gap_m - self.usual_gap_m) / f64::from(self.agreements + 2);
        }
        let cancelled = self.disagreement.min(AGREEMENT_WEIGHT);
        self.net_agreements += 1 - i64::from(cancelled);
        self.disagreement -= cancelled;
        self.absences = self.absences.min(self.disagreement);
        if self.disagreement == 0 {
            self.last_agreed_look = look;
        }
    }
}
