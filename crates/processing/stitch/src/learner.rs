//! Learns walls, pillars and fences from a scene that is never empty.
//!
//! A sample becomes scenery when it keeps one depth with no head near it. The heads are what keeps
//! someone who stands still from fading. Where a sample has seen farther before, whatever hides
//! that now has arrived since, and must wait far longer.

use std::sync::Arc;

use ndarray::{Array2, s};
use pedway_core::{DepthImage, Detection, vectorized};

use crate::ray_table::{LANES, RayTable};
use crate::{Background, HeightMap, Stitcher};

/// How long something that was there from the start must be still to be scenery.
const SETTLE_SECS: f64 = 1.5;
/// How long something that arrived later, such as a new barrier, must be still to be scenery.
const NEW_OBJECT_SETTLE_SECS: f64 = 600.0;
/// Scenery that is seen through this many times in a row has been taken away.
const LOOKS_TO_FORGET: u8 = 2;
/// Nothing this near a head is learned. It covers a body and an umbrella.
const HEAD_MASK_M: f64 = 0.6;
/// What has not moved since the start needs a head this sure. A globe lamp may look a little like
/// one, and would otherwise be a person for good.
const SURE_SCORE: f32 = 0.95;
/// The mask round heads is a grid of squares with this many map cells along a side.
const SQUARE_CELLS: usize = 5;

/// Improves a [`Background`] from an occasional look at the images.
pub struct BackgroundLearner {
    tables: Arc<[RayTable]>,
    histories: Vec<Vec<RunHistory>>,
    limits: Vec<Arc<[u16]>>,
    /// The looks needed by what was there from the start, and by a new object.
    looks_to_settle: [u16; 2],
    /// For each square, the best score of a head near it, or 0.
    nearby_scores: Array2<f32>,
    map: HeightMap,
    samples: Vec<u16>,
}

/// What a run of samples has seen. Depths are in the camera's unit, and 0 where there is none.
#[derive(Clone, Copy, Default)]
struct RunHistory {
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

impl BackgroundLearner {
    /// Makes a learner for looks that come `look_interval_secs` apart.
    pub fn new(stitcher: &Stitcher, look_interval_secs: f64) -> Self {
        let map = stitcher.blank_map();
        let (rows, columns) = map.cells().dim();
        let looks_in = |secs: f64| ((secs / look_interval_secs).ceil() as u16).max(3);
        Self {
            tables: Arc::clone(&stitcher.tables),
            histories: stitcher
                .tables
                .iter()
                .map(|table| vec![RunHistory::default(); table.floor.len() / LANES])
                .collect(),
            limits: stitcher.bare_floor().limits.to_vec(),
            looks_to_settle: [SETTLE_SECS, NEW_OBJECT_SETTLE_SECS].map(looks_in),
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
        self.mask_heads(heads);
        for (camera, image) in images {
            let Some(table) = self.tables.get(camera).filter(|table| table.fits(image)) else {
                continue;
            };
            let has_changed = vectorized(
                #[inline(always)]
                || {
                    table.sample(image, &mut self.samples);
                    let mut has_changed = false;
                    for (run, history) in self.histories[camera].iter_mut().enumerate() {
                        let depths = &self.samples.as_chunks().0[run];
                        let floors = &table.floor.as_chunks().0[run];
                        let nearby_score = |lane: usize| {
                            let [column, row, _] =
                                table.point(run * LANES + lane, depths[lane].into());
                            let square =
                                [row, column].map(|cell| cell as u32 as usize / SQUARE_CELLS);
                            self.nearby_scores.get(square).copied().unwrap_or(0.0)
                        };
                        has_changed |= history.update(
                            depths,
                            floors,
                            table.unit_mm,
                            self.looks_to_settle,
                            nearby_score,
                        );
                    }
                    has_changed
                },
            );
            if has_changed {
                self.limits[camera] = limits_of(table, &self.histories[camera]);
            }
        }
    }

    /// Returns the background as it has been learned so far.
    pub fn background(&self) -> Background {
        Background { limits: self.limits.as_slice().into() }
    }

    fn mask_heads<'a>(&mut self, heads: impl IntoIterator<Item = &'a Detection>) {
        self.nearby_scores.fill(0.0);
        let (rows, columns) = self.nearby_scores.dim();
        for head in heads {
            let [[left, top], [right, bottom]] = [-HEAD_MASK_M, HEAD_MASK_M].map(|reach_m| {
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

impl RunHistory {
    /// Returns whether any scenery has changed.
    #[inline(always)]
    fn update(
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
fn limits_of(table: &RayTable, histories: &[RunHistory]) -> Arc<[u16]> {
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
