//! Projects each camera's foreground onto the map.

use std::num::NonZeroUsize;
use std::sync::Arc;

use pedway_core::{DepthImage, MissingIntrinsics, Site, SiteError, nearest_whole, vectorized};

use crate::holes::{self, is_foreground};
use crate::ray_table::{LANES, RayTable};
use crate::{Background, Cell, HeightMap};

/// Why images cannot be stitched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StitchError {
    /// The site was built in code, and is not a possible one.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// A camera's lens is unknown.
    #[error(transparent)]
    MissingIntrinsics(#[from] MissingIntrinsics),
    /// The site has no camera whose view reaches its area.
    #[error(
        "no camera of site {0:?} sees its [area]; check that each [[camera]] has its position in the area's coordinates"
    )]
    AreaUnseen(String),
    /// An image is not the size that the site gives its camera.
    #[error("camera {camera:?} gave a {}x{} image where the site says {}x{}; correct its intrinsics", found[0], found[1], expected[0], expected[1])]
    WrongImageSize {
        /// The camera's id.
        camera: String,
        /// Width and height in the site.
        expected: [usize; 2],
        /// Width and height of the image.
        found: [usize; 2],
    },
}

/// Adds depth images to a height map. A clone shares the tables, and suits another thread.
#[derive(Clone)]
pub struct Stitcher {
    pub(crate) tables: Arc<[RayTable]>,
    blank: Arc<HeightMap>,
    bounds: Bounds,
    samples: Vec<u16>,
    runs: Vec<u32>,
}

/// The greatest column, row and height in millimetres that the map takes.
#[derive(Clone, Copy)]
struct Bounds([f32; 3]);

impl Stitcher {
    /// Works out where every camera looks. Fails if the site is invalid, a camera has no
    /// intrinsics, or no camera sees the area.
    pub fn new(site: &Site) -> Result<Self, StitchError> {
        site.validate("the site")?;
        let blank = HeightMap::over(site)?;
        let tables: Arc<[RayTable]> = site
            .cameras
            .iter()
            .map(|camera| RayTable::new(camera, &blank))
            .collect::<Result<_, _>>()?;
        let (rows, columns) = blank.cells().dim();
        let bounds = Bounds([
            (columns - 1) as f32,
            (rows - 1) as f32,
            (site.detect.max_height_m * 1000.0) as f32,
        ]);
        let sees_map = |table: &RayTable| {
            let mut floors = table.floor.iter().enumerate().filter(|(_, floor)| **floor > 0);
            floors.any(|(at, &floor)| {
                [0.5, 1.0]
                    .iter()
                    .any(|share| bounds.contains(table.point(at, f32::from(floor) * share)))
            })
        };
        if !tables.iter().any(sees_map) {
            return Err(StitchError::AreaUnseen(site.name.clone()));
        }
        Ok(Self { tables, blank: Arc::new(blank), bounds, samples: Vec::new(), runs: Vec::new() })
    }

    /// An empty map of the site.
    pub fn blank_map(&self) -> HeightMap {
        HeightMap::clone(&self.blank)
    }

    /// The background of a site that has no scenery, or none learned yet.
    pub fn bare_floor(&self) -> Background {
        Background {
            limits: self.tables.iter().map(|table| table.floor.as_slice().into()).collect(),
        }
    }

    /// [`add`](Self::add) reads only the pixels of `camera` whose row and column are multiples of this.
    #[doc(hidden)]
    pub fn stride(&self, camera: usize) -> NonZeroUsize {
        NonZeroUsize::new(self.tables[camera].stride).unwrap_or(NonZeroUsize::MIN)
    }

    /// Raises `map` to what the site's `camera`-th camera sees in front of the background. Fails,
    /// leaving the map as it was, if the image is not of that camera's size.
    ///
    /// # Panics
    /// If `camera`, `background` or `map` is not of this stitcher's site.
    pub fn add(
        &mut self,
        camera: usize,
        image: &DepthImage,
        background: &Background,
        map: &mut HeightMap,
    ) -> Result<(), StitchError> {
        let (table, limits, bounds) =
            (&self.tables[camera], &*background.limits[camera], self.bounds);
        if !table.fits(image) {
            let found = [image.width(), image.height()];
            return Err(StitchError::WrongImageSize {
                camera: table.id.clone(),
                expected: table.image_size,
                found,
            });
        }
        assert!(map.cells().dim() == self.blank.cells().dim() && limits.len() == table.floor.len());
        let (samples, runs, cells) = (&mut self.samples, &mut self.runs, map.flat_mut());
        vectorized(
            #[inline(always)]
            || {
                table.sample(image, samples);
                find_foreground(samples, limits, runs);
                project(table, runs, samples, limits, bounds, cells);
                holes::fill(
                    table,
                    samples,
                    limits,
                    #[inline(always)]
                    |at, depth| {
                        let point = table.point(at, depth);
                        if depth < f32::from(limits[at]) && bounds.contains(point) {
                            let (index, cell) = bounds.cell_of(point, false);
                            cells[index as usize] = cells[index as usize].higher(cell);
                        }
                    },
                );
            },
        );
        Ok(())
    }
}

/// Lists the runs of samples that hold any foreground. Most of an image is floor.
#[inline(always)]
fn find_foreground(samples: &[u16], limits: &[u16], runs: &mut Vec<u32>) {
    runs.resize(samples.len() / LANES, 0);
    let mut count = 0;
    let all = samples.as_chunks::<LANES>().0.iter().zip(limits.as_chunks::<LANES>().0);
    for (run, (depths, limits)) in all.enumerate() {
        let mut any = false;
        for lane in 0..LANES {
            any |= is_foreground(depths[lane], limits[lane]);
        }
        runs[count] = run as u32;
        count += usize::from(any);
    }
    runs.truncate(count);
}

#[inline(always)]
fn project(
    table: &RayTable,
    runs: &[u32],
    samples: &[u16],
    limits: &[u16],
    bounds: Bounds,
    cells: &mut [Cell],
) {
    // The rays of all cameras outgrow the cache. With no store to the map between their loads, the
    // misses overlap.
    const BATCH: usize = 128;
    let (samples, limits) = (samples.as_chunks::<LANES>().0, limits.as_chunks::<LANES>().0);
    let mut batch = [([0; LANES], [Cell::EMPTY; LANES]); BATCH];
    for runs in runs.chunks(BATCH) {
        for (&run, (indices, found)) in runs.iter().zip(&mut batch) {
            let run = run as usize;
            let (depths, limits, rays) = (&samples[run], &limits[run], &table.rays[run]);
            for lane in 0..LANES {
                let point = table.lane_point(rays, lane, f32::from(depths[lane]));
                let counts = is_foreground(depths[lane], limits[lane]) & bounds.contains(point);
                let (index, cell) = bounds.cell_of(point, true);
                // A sample that does not count raises some cell by nothing, which spares a branch.
                indices[lane] = if counts { index } else { lane as u32 };
                found[lane] = if counts { cell } else { Cell::EMPTY };
            }
        }
        raise(&batch[..runs.len()], cells);
    }
}

#[inline(never)]
fn raise(batch: &[([u32; LANES], [Cell; LANES])], cells: &mut [Cell]) {
    for (indices, found) in batch {
        for (&index, &found) in indices.iter().zip(found) {
            let cell = &mut cells[index as usize];
            *cell = cell.higher(found);
        }
    }
}

impl Bounds {
    #[inline(always)]
    fn contains(self, [column, row, height_mm]: [f32; 3]) -> bool {
        (column >= 0.0)
            & (row >= 0.0)
            & (column <= self.0[0])
            & (row <= self.0[1])
            & (height_mm <= self.0[2])
    }

    /// Returns a point's index in the map and its cell, which mean nothing if it is out of bounds.
    #[inline(always)]
    fn cell_of(self, [column, row, height_mm]: [f32; 3], is_measured: bool) -> (u32, Cell) {
        let index = nearest_whole(row)
            .wrapping_mul(nearest_whole(self.0[0]) + 1)
            .wrapping_add(nearest_whole(column));
        (index, Cell::new(nearest_whole(height_mm) as i16, is_measured))
    }
}
