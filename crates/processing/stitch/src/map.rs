//! The height map and its cells.

use std::sync::Arc;

use ndarray::{Array2, ArrayView2};
use pedway_core::{MissingIntrinsics, Site};

use crate::view::ViewCeiling;

/// The highest thing seen over one square of floor. Higher cells compare greater.
///
/// It holds millimetres, with the lowest bit set if a camera measured them. The bit is clear
/// where they were inferred across a patch with no reading, so a measurement wins a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell(i16);

impl Cell {
    /// No camera saw anything here but floor and scenery.
    pub const EMPTY: Self = Self(0);

    #[inline(always)]
    pub(crate) fn new(height_mm: i16, is_measured: bool) -> Self {
        Self(height_mm & !1 | i16::from(is_measured))
    }

    /// Height above the floor, or `None` if empty.
    pub fn height_m(self) -> Option<f64> {
        (self != Self::EMPTY).then(|| f64::from(self.height_mm()) / 1000.0)
    }

    /// Height above the floor, or 0 if empty.
    #[inline(always)]
    pub fn height_mm(self) -> i16 {
        self.0 & !1
    }

    /// Whether something is here that returned no depth, such as dark hair.
    #[inline(always)]
    pub fn is_inferred(self) -> bool {
        (self.0 & 1 == 0) & (self.0 != 0)
    }

    /// Returns the higher of two cells.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub fn higher(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// Returns the lower of two cells.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub fn lower(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

/// What stands on a site's floor, in square cells. Columns run along x and rows along y.
#[derive(Clone, Debug, PartialEq)]
pub struct HeightMap {
    origin_m: [f64; 2],
    cells: Array2<Cell>,
    ceiling: Arc<ViewCeiling>,
}

impl HeightMap {
    /// The side of a cell. A head is about nine across.
    pub const CELL_M: f64 = 0.02;

    /// How far the map reaches beyond the area, so that a body on the edge is whole.
    pub const MARGIN_M: f64 = 0.7;

    pub(crate) fn over(site: &Site) -> Result<Self, MissingIntrinsics> {
        let covered = site.area.grown(Self::MARGIN_M);
        let [columns, rows] =
            covered.size_m().map(|side_m| (side_m / Self::CELL_M).round() as usize + 1);
        let map = Self {
            origin_m: [covered.x[0], covered.y[0]],
            cells: Array2::default((rows, columns)),
            ceiling: Arc::new(ViewCeiling::new((0, 0))),
        };
        let mut ceiling = ViewCeiling::new((rows, columns));
        for camera in &site.cameras {
            ceiling.add(&camera.lens()?, &camera.pose(), &map);
        }
        Ok(Self { ceiling: Arc::new(ceiling), ..map })
    }

    /// Empties every cell.
    pub fn clear(&mut self) {
        self.flat_mut().fill(Cell::EMPTY);
    }

    /// The cells are indexed `[row, column]`, and are contiguous row by row.
    pub fn cells(&self) -> ArrayView2<'_, Cell> {
        self.cells.view()
    }

    /// World x and y of the middle of a cell. Column and row may be fractions.
    pub fn world_m(&self, column: f64, row: f64) -> [f64; 2] {
        [self.origin_m[0] + column * Self::CELL_M, self.origin_m[1] + row * Self::CELL_M]
    }

    /// Returns the fractional column and row of a point: the inverse of [`Self::world_m`].
    pub fn column_and_row(&self, x_m: f64, y_m: f64) -> [f64; 2] {
        [(x_m - self.origin_m[0]) / Self::CELL_M, (y_m - self.origin_m[1]) / Self::CELL_M]
    }

    /// The cell over a point, which is empty off the map.
    pub fn at(&self, x_m: f64, y_m: f64) -> Cell {
        let [column, row] =
            self.column_and_row(x_m, y_m).map(|index| index.round() as isize as usize);
        self.cells.get((row, column)).copied().unwrap_or_default()
    }

    /// The greatest height over a cell that is in the image of any of the site's cameras, or 0.
    #[doc(hidden)]
    #[inline(always)]
    pub fn view_ceiling_mm(&self, column: usize, row: usize) -> i16 {
        self.ceiling.height_mm(column, row)
    }

    pub(crate) fn flat_mut(&mut self) -> &mut [Cell] {
        self.cells.as_slice_mut().expect("the cells are made contiguous")
    }
}
