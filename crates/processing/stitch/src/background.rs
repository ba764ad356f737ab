//! Learns walls, pillars and fences from a scene that is never empty.
//!
//! A sample becomes scenery when it keeps one depth with no head near it. The heads are what keeps
//! someone who stands still from fading. Where a sample has seen farther before, whatever hides
//! that now has arrived since, and must wait far longer.

use std::sync::Arc;

use ndarray::{Array2, s};
use pedway_core::{DepthImage, Detection};

use crate::view::View;
use crate::{HeightMap, Stitcher};

/// How long something that was there from the start must be still to be scenery.
const SETTLE_SECS: f64 = 1.5;
/// The same for something that arrived later, such as a new barrier.
const NEWCOMER_SETTLE_SECS: f64 = 600.0;
/// Scenery that is seen through this many times in a row has been taken away.
const LOOKS_TO_FORGET: u8 = 2;
/// Nothing this near a head is learned. It covers a body and an umbrella.
const PERSONAL_SPACE_M: f64 = 0.6;
/// What has not moved since the start needs a head this sure. A globe lamp may look a little like
/// one, and would otherwise be a person for good.
const SURE_SCORE: f32 = 0.95;
/// Map cells along a side of one square of the grid that marks personal space.
const SQUARE_CELLS: usize = 5;

/// For each sample of each camera, the depth from which it sees only floor or scenery.
/// Clones are cheap.
#[derive(Clone)]
pub struct Background {
    pub(crate) limits: Arc<[Arc<[u16]>]>,
}

/// Improves a [`Background`] from an occasional look at the images.
pub struct BackgroundLearner {
    views: Arc<[View]>,
    histories: Vec<Vec<History>>,
    limits: Vec<Arc<[u16]>>,
    /// Looks needed by what was there from the start, and by a newcomer.
    patience: [u16; 2],
    /// For each square, the best score of a head near it, or 0.
    nearby_scores: Array2<f32>,
    map: HeightMap,
    samples: Vec<u16>,
}

/// What one sample has seen. Depths are in the camera's unit, and 0 where there is none.
#[derive(Clone, Copy, Default)]
struct History {
    farthest: u16,
    candidate: u16,
    /// Looks that showed the candidate, less those with something nearer or a head close by.
    votes: u16,
    scenery: u16,
    looks_through: u8,
}

impl BackgroundLearner {
    /// For looks that come `look_interval_secs` apart.
    pub fn new(stitcher: &Stitcher, look_interval_secs: f64) -> Self {
        let map = stitcher.blank_map();
        let (rows, columns) = map.cells().dim();
        let looks_in = |secs: f64| ((secs / look_interval_secs).ceil() as u16).max(3);
        Self {
            views: Arc::clone(&stitcher.views),
            histories: stitcher
                .views
                .iter()
                .map(|view| vec![History::default(); view.floor.len()])
                .collect(),
            limits: stitcher.bare_floor().limits.to_vec(),
            patience: [SETTLE_SECS, NEWCOMER_SETTLE_SECS].map(looks_in),
            nearby_scores: Array2::default((
                rows.div_ceil(SQUARE_CELLS),
                columns.div_ceil(SQUARE_CELLS),
            )),
            map,
            samples: Vec::new(),
        }
    }

    /// Takes one look: an image from each camera that has one, by index in the site, and the
    /// heads that were found in them. An image of the wrong size is passed over.
    pub fn look<'a>(
        &mut self,
        images: impl IntoIterator<Item = (usize, &'a DepthImage)>,
        heads: impl IntoIterator<Item = &'a Detection>,
    ) {
        self.mark_personal_space(heads);
        for (camera, image) in images {
            let Some(view) = self.views.get(camera).filter(|view| view.fits(image)) else {
                continue;
            };
            view.sample(image, &mut self.samples);
            let mut has_changed = false;
            for (at, (history, &depth)) in
                self.histories[camera].iter_mut().zip(&self.samples).enumerate()
            {
                let nearby_score = || {
                    let [column, row, _] = view.point(at, depth.into());
                    let square = [row, column].map(|cell| cell as usize / SQUARE_CELLS);
                    self.nearby_scores.get(square).copied().unwrap_or(0.0)
                };
                let before = history.scenery;
                history.see(depth, view.floor[at], view.unit_mm, self.patience, nearby_score);
                has_changed |= history.scenery != before;
            }
            if has_changed {
                self.limits[camera] = limits_of(view, &self.histories[camera]);
            }
        }
    }

    /// What has been learned so far.
    pub fn background(&self) -> Background {
        Background { limits: self.limits.as_slice().into() }
    }

    fn mark_personal_space<'a>(&mut self, heads: impl IntoIterator<Item = &'a Detection>) {
        self.nearby_scores.fill(0.0);
        let (rows, columns) = self.nearby_scores.dim();
        for head in heads {
            let [[left, top], [right, bottom]] =
                [-PERSONAL_SPACE_M, PERSONAL_SPACE_M].map(|reach_m| {
                    let cell = self.map.column_and_row(head.x_m + reach_m, head.y_m + reach_m);
                    let [column, row] = cell.map(|cell| cell as usize / SQUARE_CELLS);
                    [column.min(columns - 1), row.min(rows - 1)]
                });
            let mut near = self.nearby_scores.slice_mut(s![top..=bottom, left..=right]);
            near.mapv_inplace(|best| best.max(head.score as f32));
        }
    }
}

/// Two readings this close are of one surface: 5 cm, and 3% for the steps of a far one.
fn tolerance(depth: u16, unit_mm: f32) -> u16 {
    ((50.0 / unit_mm) as u16).saturating_add(depth / 32)
}

impl History {
    #[inline(always)]
    fn see(
        &mut self,
        depth: u16,
        floor: u16,
        unit_mm: f32,
        patience: [u16; 2],
        nearby_score: impl Fn() -> f32,
    ) {
        if depth == 0 {
            return;
        }
        self.farthest = self.farthest.max(depth);
        if depth >= floor && self.scenery == 0 {
            self.votes = 0;
            return;
        }
        let tolerance = tolerance(depth, unit_mm);
        if self.scenery != 0 && depth.saturating_sub(tolerance) > self.scenery {
            self.looks_through += 1;
            if self.looks_through >= LOOKS_TO_FORGET {
                *self = Self { farthest: self.farthest, ..Self::default() };
            }
            return;
        }
        self.looks_through = 0;
        let is_newcomer = self.farthest.saturating_sub(tolerance) > depth;
        if depth.abs_diff(self.scenery) <= tolerance {
            self.votes = 0;
        } else if nearby_score() > if is_newcomer { 0.0 } else { SURE_SCORE } {
            self.votes = self.votes.saturating_sub(1);
        } else if self.votes > 0 && depth.abs_diff(self.candidate) <= tolerance {
            self.votes += 1;
            if self.votes >= patience[usize::from(is_newcomer)] {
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
fn limits_of(view: &View, histories: &[History]) -> Arc<[u16]> {
    let mut limits = view.floor.clone();
    for (at, history) in histories.iter().enumerate().filter(|(_, history)| history.scenery != 0) {
        let in_front = history.scenery.saturating_sub(tolerance(history.scenery, view.unit_mm));
        for middle in [at - view.pitch, at, at + view.pitch] {
            limits[middle - 1..=middle + 1]
                .iter_mut()
                .for_each(|limit| *limit = in_front.min(*limit));
        }
    }
    limits.into()
}
