//! The height map with its small gaps closed, and the places on it that could be a head.

use pedway_stitch::{Cell, HeightMap};

/// Cells along the side of a window: 64 cm, a body's width.
pub(crate) const WINDOW: usize = 32;

/// A window needs one more cell all round for its gradients.
const REACH: usize = WINDOW / 2 + 1;

/// A peak is centred on the cells this near it and this little below it.
const CAP_RADIUS: usize = 5;
const CAP_DEPTH_MM: i16 = 100;
/// A cap of fewer cells is a finger or a stray reading. A small child's has about forty.
const MIN_CAP_CELLS: i32 = 9;

/// A square of the map. Its middle is the corner where cell `[row, column]` meets the three cells
/// before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) column: usize,
    pub(crate) row: usize,
    /// The height in its middle, from which the descriptor measures.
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
    /// Sums over 2x2 cells, in which noise makes fewer peaks.
    coarse: Vec<i16>,
    is_peak: Vec<bool>,
}

impl Surface {
    /// Takes the map, and closes gaps up to two cells wide: shadows, and spaces between samples.
    #[inline(always)]
    pub(crate) fn load(&mut self, map: &HeightMap) {
        let raw = map.cells().to_slice().expect("a map is contiguous");
        self.width = map.cells().ncols();
        self.cells.resize(raw.len(), Cell::EMPTY);
        self.scratch.resize(raw.len(), Cell::EMPTY);
        filter(raw, 1, Cell::higher, &mut self.scratch);
        filter(&self.scratch, self.width, Cell::higher, &mut self.cells);
        filter(&self.cells, 1, Cell::lower, &mut self.scratch);
        filter(&self.scratch, self.width, Cell::lower, &mut self.cells);
    }

    /// `LENGTH` cells of a row.
    #[inline(always)]
    pub(crate) fn run<const LENGTH: usize>(&self, column: usize, row: usize) -> &[Cell; LENGTH] {
        self.cells[row * self.width + column..].first_chunk().expect("windows lie inside the map")
    }

    /// The window with this middle, unless it leaves the map or its middle is too low for a head.
    #[inline(always)]
    pub(crate) fn window(&self, column: usize, row: usize, min_height_mm: i16) -> Option<Window> {
        let fits = |at: usize, extent: usize| at >= REACH && at < extent.saturating_sub(REACH);
        if !(fits(column, self.width) && fits(row, self.cells.len() / self.width)) {
            return None;
        }
        let mut level_mm = 0;
        for (column, row) in
            [(column - 2, row - 2), (column, row - 2), (column - 2, row), (column, row)]
        {
            level_mm =
                level_mm.max(sum_of_four(self.run(column, row), self.run(column, row + 1)) / 4);
        }
        (level_mm >= min_height_mm).then_some(Window { column, row, level_mm })
    }

    /// A window on every bump. Most are shoulders, hands and bags; the network sorts them out.
    #[inline(always)]
    pub(crate) fn propose(&mut self, min_height_mm: i16, windows: &mut Vec<Window>) {
        self.mark_peaks(min_height_mm);
        windows.clear();
        let coarse_width = self.width / 2;
        for (run, flags) in self.is_peak.as_chunks::<16>().0.iter().enumerate() {
            if *flags == [false; 16] {
                continue;
            }
            for at in (run * 16..run * 16 + 16).filter(|&at| self.is_peak[at]) {
                let (column, row) = (at % coarse_width * 2 + 1, at / coarse_width * 2 + 1);
                let Some(peak) = self.window(column, row, min_height_mm) else { continue };
                let Some((column, row)) = self.middle_of_cap(peak) else { continue };
                let window = self.window(column, row, min_height_mm).unwrap_or(peak);
                // Peaks come row by row, so one that shares this cap is among the last few.
                let mut recent =
                    windows.iter().rev().take_while(|old| old.row + 3 * CAP_RADIUS > window.row);
                if !recent.any(|old| {
                    old.column.abs_diff(window.column) + old.row.abs_diff(window.row) <= 2
                }) {
                    windows.push(window);
                }
            }
        }
    }

    #[inline(always)]
    fn mark_peaks(&mut self, min_height_mm: i16) {
        let width = self.width / 2;
        self.coarse.resize(width * (self.cells.len() / self.width / 2), 0);
        for (rows, sums) in
            self.cells.chunks_exact(2 * self.width).zip(self.coarse.chunks_exact_mut(width))
        {
            let (upper, lower) = rows.split_at(self.width);
            for ((upper, lower), sum) in
                upper.as_chunks().0.iter().zip(lower.as_chunks().0).zip(sums)
            {
                *sum = sum_of_four(upper, lower);
            }
        }
        self.is_peak.resize(self.coarse.len(), false);
        let count = self.coarse.len() - 2 * (width + 1);
        let from = |start: usize| &self.coarse[start..][..count];
        let before = [from(0), from(1), from(2), from(width)];
        let after = [from(width + 2), from(2 * width), from(2 * width + 1), from(2 * width + 2)];
        let (here, is_peak) = (from(width + 1), &mut self.is_peak[width + 1..][..count]);
        for at in 0..count {
            let highest_before =
                before[0][at].max(before[1][at]).max(before[2][at]).max(before[3][at]);
            let highest_after = after[0][at].max(after[1][at]).max(after[2][at]).max(after[3][at]);
            // Of equal neighbours only the first is a peak.
            is_peak[at] = (here[at] > highest_before)
                & (here[at] >= highest_after)
                & (here[at] >= 4 * min_height_mm);
        }
    }

    #[inline(always)]
    fn middle_of_cap(&self, peak: Window) -> Option<(usize, usize)> {
        const SIDE: usize = 2 * CAP_RADIUS;
        let (left, top) = (peak.column - CAP_RADIUS, peak.row - CAP_RADIUS);
        let (mut weights, mut row_moments, mut counts) = ([0_i16; 16], [0_i16; 16], [0_i16; 16]);
        for row in 0..SIDE {
            let cells = self.run::<16>(left, top + row);
            for column in 0..16 {
                let rise_mm = cells[column].height_mm() - (peak.level_mm - CAP_DEPTH_MM);
                // Something much higher is a neighbour, and must not pull the middle its way.
                let is_cap = (rise_mm > 0) & (rise_mm < CAP_DEPTH_MM * 3 / 2);
                let weight = if is_cap { rise_mm } else { 0 };
                weights[column] += weight;
                row_moments[column] += weight * row as i16;
                counts[column] += i16::from(is_cap);
            }
        }
        let (mut total, mut column_moment, mut row_moment, mut count) = (0, 0, 0, 0);
        for column in 0..SIDE {
            total += weights[column] as usize;
            column_moment += weights[column] as usize * column;
            row_moment += row_moments[column] as usize;
            count += i32::from(counts[column]);
        }
        // The nearest corner to a point among cell centres is the one after the cell it is past.
        (count >= MIN_CAP_CELLS)
            .then(|| (left + column_moment / total + 1, top + row_moment / total + 1))
    }
}

/// Heights stay under 4 m, so this fits.
#[inline(always)]
fn sum_of_four(upper: &[Cell; 2], lower: &[Cell; 2]) -> i16 {
    upper[0].height_mm() + upper[1].height_mm() + lower[0].height_mm() + lower[1].height_mm()
}

/// Combines each cell with its two neighbours `apart` away.
#[inline(always)]
fn filter(from: &[Cell], apart: usize, combine: impl Fn(Cell, Cell) -> Cell, to: &mut [Cell]) {
    let end = from.len() - apart;
    let triples = from.iter().zip(&from[apart..]).zip(&from[2 * apart..]);
    for (((&before, &here), &after), to) in triples.zip(&mut to[apart..]) {
        *to = combine(combine(before, here), after);
    }
    to[..apart].fill(Cell::EMPTY);
    to[end..].fill(Cell::EMPTY);
}
