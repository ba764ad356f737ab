//! The height map after a morphological closing and opening, and windows on it.

use pedway_stitch::{Cell, HeightMap};

/// Cells along the side of a window: 64 cm, a body's width.
pub(crate) const WINDOW: usize = 32;

/// A window needs one more cell all round for its gradients.
const REACH: usize = WINDOW / 2 + 1;

/// Empty coarse cells round the map, so that the surroundings of any window can be read.
pub(crate) const COARSE_FRAME: usize = WINDOW / 4;

/// A square of the map. Its middle is the corner where cell `[row, column]` meets the three cells
/// before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) column: usize,
    pub(crate) row: usize,
    /// The height of its middle or of the head expected there, from which the descriptor measures.
    pub(crate) level_mm: i16,
}

impl Window {
    pub(crate) fn middle_m(self, map: &HeightMap) -> [f64; 2] {
        map.world_m(self.column as f64 - 0.5, self.row as f64 - 0.5)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Surface {
    width: usize,
    cells: Vec<Cell>,
    scratch: Vec<Cell>,
    /// Mean heights of 2x2 cells, in which noise makes fewer peaks, in a frame of [`COARSE_FRAME`].
    coarse: Vec<i16>,
}

impl Surface {
    /// Takes the map, closes gaps up to two cells wide (shadows, and spaces between samples), and
    /// then flattens whatever is one cell wide: stray readings would hide the peak under them.
    #[inline(always)]
    pub(crate) fn load(&mut self, map: &HeightMap) {
        let raw = map.cells().to_slice().expect("a map is contiguous");
        let width = map.cells().ncols();
        self.width = width;
        let Self { cells, scratch, .. } = self;
        cells.resize(raw.len(), Cell::EMPTY);
        scratch.resize(raw.len(), Cell::EMPTY);
        filter(raw, [0, 1, 2], 1, Cell::higher, scratch);
        filter(scratch, [0, width, 2 * width], width, Cell::higher, cells);
        // Eroding by 4x4 cells ends the closing, and begins the opening that the last line ends.
        filter(cells, [0, 1, 2, 3], 1, Cell::lower, scratch);
        filter(scratch, [0, width, 2 * width, 3 * width], width, Cell::lower, cells);
        filter(cells, [0, 1, width, width + 1], width + 1, Cell::higher, scratch);
        std::mem::swap(cells, scratch);
        self.coarsen();
    }

    #[inline(always)]
    fn coarsen(&mut self) {
        let width = self.coarse_width();
        self.coarse.clear();
        self.coarse.resize(width * (self.cells.len() / self.width / 2 + 2 * COARSE_FRAME), 0);
        let coarse_rows = self.coarse.chunks_exact_mut(width).skip(COARSE_FRAME);
        for (rows, means) in self.cells.chunks_exact(2 * self.width).zip(coarse_rows) {
            let (upper, lower) = rows.split_at(self.width);
            let squares = upper.as_chunks().0.iter().zip(lower.as_chunks().0);
            for ((upper, lower), mean) in squares.zip(&mut means[COARSE_FRAME..]) {
                *mean = mean_of_four(upper, lower);
            }
        }
    }

    /// Returns `LENGTH` cells of a row, from `column` on.
    #[inline(always)]
    pub(crate) fn run<const LENGTH: usize>(&self, column: usize, row: usize) -> &[Cell; LENGTH] {
        self.cells[row * self.width + column..].first_chunk().expect("windows lie inside the map")
    }

    /// A row of a square of coarse cells that has the window in its middle and is twice as wide.
    #[inline(always)]
    pub(crate) fn coarse_row(&self, window: Window, row: usize) -> &[i16; WINDOW] {
        let [left, top] =
            [window.column / 2, window.row / 2].map(|middle| middle + COARSE_FRAME - WINDOW / 2);
        self.coarse[(top + row) * self.coarse_width() + left..].first_chunk().expect("it is framed")
    }

    pub(crate) fn coarse(&self) -> &[i16] {
        &self.coarse
    }

    pub(crate) fn coarse_width(&self) -> usize {
        self.width / 2 + 2 * COARSE_FRAME
    }

    /// The window with this middle and level, unless it leaves the map.
    #[inline(always)]
    pub(crate) fn window_at_level(
        &self,
        column: usize,
        row: usize,
        level_mm: i16,
    ) -> Option<Window> {
        let fits = |at: usize, extent: usize| at >= REACH && at < extent.saturating_sub(REACH);
        (fits(column, self.width) && fits(row, self.cells.len() / self.width)).then_some(Window {
            column,
            row,
            level_mm,
        })
    }

    /// The window with this middle at the level found there, unless it leaves the map or is too low
    /// for a head.
    #[inline(always)]
    pub(crate) fn window(&self, column: usize, row: usize, min_height_mm: i16) -> Option<Window> {
        self.window_at_level(column, row, 0)?;
        let quarter = |column, row| mean_of_four(self.run(column, row), self.run(column, row + 1));
        let [a, b] = [quarter(column - 2, row - 2), quarter(column, row - 2)];
        let [c, d] = [quarter(column - 2, row), quarter(column, row)];
        // The second highest, as the highest may be the edge of a taller neighbour.
        let level_mm = a.max(b).min(c.max(d)).max(a.min(b)).max(c.min(d));
        (level_mm >= min_height_mm).then_some(Window { column, row, level_mm })
    }
}

/// Heights stay under 4 m, so their sum fits.
#[inline(always)]
fn mean_of_four(upper: &[Cell; 2], lower: &[Cell; 2]) -> i16 {
    (upper[0].height_mm() + upper[1].height_mm() + lower[0].height_mm() + lower[1].height_mm()) >> 2
}

/// Combines the cells at rising `offsets` from each place into the cell `shift` after that place.
#[inline(always)]
fn filter<const TAPS: usize>(
    from: &[Cell],
    offsets: [usize; TAPS],
    shift: usize,
    combine: impl Fn(Cell, Cell) -> Cell,
    to: &mut [Cell],
) {
    let count = from.len() - offsets[TAPS - 1];
    let mut taps = [from; TAPS];
    for (tap, offset) in taps.iter_mut().zip(offsets) {
        *tap = &from[offset..][..count];
    }
    let (before, rest) = to.split_at_mut(shift);
    let (filtered, after) = rest.split_at_mut(count);
    for at in 0..count {
        filtered[at] = taps[1..].iter().fold(taps[0][at], |so_far, tap| combine(so_far, tap[at]));
    }
    before.fill(Cell::EMPTY);
    after.fill(Cell::EMPTY);
}
