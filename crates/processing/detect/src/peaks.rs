//! Region proposals for a network without a screen: the local maxima of height, each centred on
//! its cap. Weights of version 1 were trained on exactly these.

use crate::surface::{COARSE_FRAME, Surface, Window};

/// A child's head may lean on an adult. So a low place is a peak even beside a cliff this high, if
/// half of its neighbours are level with it.
const MAX_CHILD_MM: i16 = 1450;
const CLIFF_MM: i16 = 100;
const LEVEL_MM: i16 = 60;

/// A peak is centred on the cells this near it and this little below it.
const CAP_RADIUS: usize = 5;
const CAP_DEPTH_MM: i16 = 100;
/// A cap of fewer cells is a finger or a stray reading. A small child's has about forty.
const MIN_CAP_CELLS: i32 = 9;

#[derive(Clone, Default)]
pub(crate) struct PeakProposer {
    /// Whether each coarse cell is a local maximum.
    is_peak: Vec<bool>,
}

impl PeakProposer {
    /// Puts a window on every peak. Most are shoulders, hands and bags; the network sorts them out.
    #[inline(always)]
    pub(crate) fn propose(
        &mut self,
        surface: &Surface,
        min_height_mm: i16,
        windows: &mut Vec<Window>,
    ) {
        self.mark_peaks(surface, min_height_mm);
        windows.clear();
        let coarse_width = surface.coarse_width();
        for (run, flags) in self.is_peak.as_chunks::<16>().0.iter().enumerate() {
            if *flags == [false; 16] {
                continue;
            }
            for at in (run * 16..run * 16 + 16).filter(|&at| self.is_peak[at]) {
                let (column, row) =
                    (at % coarse_width - COARSE_FRAME, at / coarse_width - COARSE_FRAME);
                let (column, row) = (2 * column + 1, 2 * row + 1);
                let Some(peak) = surface.window(column, row, min_height_mm) else { continue };
                let Some((column, row)) = cap_centroid(surface, peak) else { continue };
                let window = surface.window(column, row, min_height_mm).unwrap_or(peak);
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
    fn mark_peaks(&mut self, surface: &Surface, min_height_mm: i16) {
        let (coarse, width) = (surface.coarse(), surface.coarse_width());
        self.is_peak.resize(coarse.len(), false);
        let count = coarse.len() - 2 * (width + 1);
        let from = |start: usize| &coarse[start..][..count];
        let neighbours =
            [0, 1, 2, width, width + 2, 2 * width, 2 * width + 1, 2 * width + 2].map(from);
        let (here, is_peak) = (from(width + 1), &mut self.is_peak[width + 1..][..count]);
        for at in 0..count {
            let (mut is_topped, mut is_under_cliff, mut level_neighbours) = (false, false, 0_i16);
            for (index, neighbour) in neighbours.iter().enumerate() {
                // Of equal neighbours only the first is a peak.
                let rise_mm = neighbour[at] - here[at] + i16::from(index < 4);
                is_topped |= (rise_mm > 0) & (rise_mm <= CLIFF_MM);
                is_under_cliff |= rise_mm > CLIFF_MM;
                level_neighbours += i16::from((rise_mm <= 0) & (rise_mm > -LEVEL_MM));
            }
            let may_be_child = (here[at] < MAX_CHILD_MM) & (level_neighbours >= 4);
            is_peak[at] =
                (here[at] >= min_height_mm) & !is_topped & (!is_under_cliff | may_be_child);
        }
    }
}

/// Returns the height-weighted centroid of the cells round a peak, unless they are too few.
#[inline(always)]
fn cap_centroid(surface: &Surface, peak: Window) -> Option<(usize, usize)> {
    const SIDE: usize = 2 * CAP_RADIUS;
    let (left, top) = (peak.column - CAP_RADIUS, peak.row - CAP_RADIUS);
    let (mut weights, mut row_moments, mut counts) = ([0_i16; 16], [0_i16; 16], [0_i16; 16]);
    for row in 0..SIDE {
        let cells = surface.run::<16>(left, top + row);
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
