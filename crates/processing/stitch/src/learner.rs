//! Learns walls, pillars and fences from a scene that is never empty.
//!
//! A sample becomes scenery when it keeps one depth with no head near it. The heads are what keeps
//! someone who stands still from fading. Where a sample has seen farther before, whatever hides
//! that now has arrived since, and must wait far longer.

use std::sync::Arc;

use ndarray::{Array2, s};
use pedway_core::{DepthImage, Detection, vectorized};

use crate::history::{RunHistory, limits_of};
use crate::ray_table::{LANES, RayTable};
use crate::{Background, HeightMap, Stitcher};

/// How long something that was there from the start must be still to be scenery.
const SETTLE_SECS: f64 = 1.5;
/// How long something that arrived later, such as a new barrier, must be still to be scenery.
const NEW_OBJECT_SETTLE_SECS: f64 = 600.0;
/// Nothing this near a head is learned. It covers a body and an umbrella.
const HEAD_MASK_M: f64 = 0.6;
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
            let fits = self.tables.get(camera).is_some_and(|table| table.fits(image));
            if fits
                && vectorized(
                    #[inline(always)]
                    || self.update_histories(camera, image),
                )
            {
                self.limits[camera] = limits_of(&self.tables[camera], &self.histories[camera]);
            }
        }
    }

    /// Returns the background as it has been learned so far.
    pub fn background(&self) -> Background {
        Background { limits: self.limits.as_slice().into() }
    }

    /// Returns whether any scenery has changed.
    #[inline(always)]
    fn update_histories(&mut self, camera: usize, image: &DepthImage) -> bool {
        let (table, looks_to_settle) = (&self.tables[camera], self.looks_to_settle);
        table.sample(image, &mut self.samples);
        let runs = self.samples.as_chunks().0.iter().zip(table.floor.as_chunks().0);
        let mut has_changed = false;
        for (run, ((depths, floors), history)) in runs.zip(&mut self.histories[camera]).enumerate()
        {
            let nearby_score = |lane: usize| {
                let [column, row, _] = table.point(run * LANES + lane, depths[lane].into());
                let square = [row, column].map(|cell| cell as u32 as usize / SQUARE_CELLS);
                self.nearby_scores.get(square).copied().unwrap_or(0.0)
            };
            has_changed |=
                history.update(depths, floors, table.unit_mm, looks_to_settle, nearby_score);
        }
        has_changed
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
