//! Region proposals: the places that stand out most from what lies round them. That includes a
//! head beside a higher shoulder, and the rim of one that the view cuts. It errs towards too many.

use crate::arrays::{map_array, zip_arrays};
use crate::surface::{COARSE_FRAME, Surface, Window};

/// Steps in coarse cells to a ring just outside a head.
const RING: [[isize; 2]; 8] =
    [[3, 0], [2, 2], [0, 3], [-2, 2], [-3, 0], [-2, -2], [0, -3], [2, -2]];
const RING_REACH: usize = 3;

/// A greater drop to the ring makes a place no more like a head.
const MAX_DROP_MM: i16 = 80;

/// Cells that are worked on together.
const RUN: usize = 32;

#[derive(Clone, Default)]
pub(crate) struct Proposer {
    /// For each coarse cell, twice its height plus its drops to the ring, or 0 if it is too low.
    prominence: Vec<i16>,
}

impl Proposer {
    /// Puts a window on every local maximum of prominence. Most are shoulders, hands and bags; the
    /// network sorts them out.
    #[inline(always)]
    pub(crate) fn propose(
        &mut self,
        surface: &Surface,
        min_height_mm: i16,
        windows: &mut Vec<Window>,
    ) {
        let (coarse, width) = (surface.coarse(), surface.coarse_width());
        self.measure_prominence(coarse, width, min_height_mm);
        windows.clear();
        for start in (width + 1..coarse.len() - width - RUN).step_by(RUN) {
            let mut peaks = self.peaks_in_run(start, width);
            while peaks != 0 {
                let at = start + peaks.trailing_zeros() as usize;
                peaks &= peaks - 1;
                let [column, row] = [at % width, at / width].map(|it| 2 * (it - COARSE_FRAME) + 1);
                windows.extend(surface.window_at_level(column, row, coarse[at]));
            }
        }
    }

    #[inline(always)]
    fn measure_prominence(&mut self, coarse: &[i16], width: usize, min_height_mm: i16) {
        let first = RING_REACH * (width + 1);
        self.prominence.resize(coarse.len(), 0);
        // What is left over at the end lies in the empty frame.
        let runs = self.prominence[first..coarse.len() - first].as_chunks_mut::<RUN>().0;
        for (start, prominence) in (first..).step_by(RUN).zip(runs) {
            let here = run_at(coarse, start);
            let mut sums_mm = map_array(here, |height_mm| 2 * height_mm);
            for [dx, dy] in RING {
                let ring = run_at(coarse, start.wrapping_add_signed(dy * width as isize + dx));
                let drops_mm =
                    zip_arrays(here, ring, |here, ring| (here - ring).clamp(0, MAX_DROP_MM));
                sums_mm = zip_arrays(&sums_mm, &drops_mm, |sum, drop| sum + drop);
            }
            *prominence =
                zip_arrays(here, &sums_mm, |here, sum| sum * i16::from(here >= min_height_mm));
        }
    }

    /// Returns a bit for each cell of the run at `start`, which is set for a peak.
    #[inline(always)]
    fn peaks_in_run(&self, start: usize, width: usize) -> u32 {
        let run = |start: usize| run_at(&self.prominence, start);
        let most = |[a, b, c, d]: [usize; 4]| {
            let [ab, cd] =
                [zip_arrays(run(a), run(b), i16::max), zip_arrays(run(c), run(d), i16::max)];
            zip_arrays(&ab, &cd, i16::max)
        };
        let (above, below) = (start - width, start + width);
        let before = most([above - 1, above, above + 1, start - 1]);
        let after = most([start + 1, below - 1, below, below + 1]);
        // Of equal neighbours only the first is a peak.
        let needed = zip_arrays(&before, &after, |before, after| after.max(before + 1));
        let mut peaks = 0;
        for (lane, (here, needed)) in run(start).iter().zip(&needed).enumerate() {
            peaks |= u32::from(here >= needed) << lane;
        }
        peaks
    }
}

#[inline(always)]
fn run_at(cells: &[i16], start: usize) -> &[i16; RUN] {
    cells[start..].first_chunk().expect("the coarse map is framed")
}
