//! Region proposals: the places that stand out most from what lies round them. That includes a
//! head beside a higher shoulder, and the rim of one that the view cuts. It errs towards too many.

use crate::surface::{COARSE_FRAME, Surface, Window};

/// Steps in coarse cells to a ring just outside a head.
const RING: [[isize; 2]; 8] =
    [[3, 0], [2, 2], [0, 3], [-2, 2], [-3, 0], [-2, -2], [0, -3], [2, -2]];
const RING_REACH: usize = 3;

/// A greater drop to the ring makes a place no more like a head.
const MAX_DROP_MM: i16 = 80;

#[derive(Clone, Default)]
pub(crate) struct Proposer {
    /// For each coarse cell, twice its height plus its drops to the ring, or 0 if it is too low.
    prominence: Vec<i16>,
    is_peak: Vec<bool>,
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
        self.mark_peaks(width);
        windows.clear();
        for (run, flags) in self.is_peak.as_chunks::<16>().0.iter().enumerate() {
            if *flags == [false; 16] {
                continue;
            }
            for at in (run * 16..run * 16 + 16).filter(|&at| self.is_peak[at]) {
                let [column, row] = [at % width, at / width].map(|it| 2 * (it - COARSE_FRAME) + 1);
                windows.extend(surface.window_at_level(column, row, coarse[at]));
            }
        }
    }

    #[inline(always)]
    fn measure_prominence(&mut self, coarse: &[i16], width: usize, min_height_mm: i16) {
        let first = RING_REACH * (width + 1);
        let count = coarse.len() - 2 * first;
        self.prominence.resize(coarse.len(), 0);
        let from = |[dx, dy]: [isize; 2]| {
            &coarse[first.wrapping_add_signed(dy * width as isize + dx)..][..count]
        };
        let (ring, here) = (RING.map(from), from([0, 0]));
        let prominence = &mut self.prominence[first..][..count];
        for at in 0..count {
            let mut sum_mm = 2 * here[at];
            for heights_mm in &ring {
                sum_mm += (here[at] - heights_mm[at]).clamp(0, MAX_DROP_MM);
            }
            prominence[at] = if here[at] >= min_height_mm { sum_mm } else { 0 };
        }
    }

    #[inline(always)]
    fn mark_peaks(&mut self, width: usize) {
        self.is_peak.resize(self.prominence.len(), false);
        let count = self.prominence.len() - 2 * (width + 1);
        let from = |start: usize| &self.prominence[start..][..count];
        let [before, after] =
            [[0, 1, 2, width], [width + 2, 2 * width, 2 * width + 1, 2 * width + 2]]
                .map(|starts| starts.map(from));
        let (here, is_peak) = (from(width + 1), &mut self.is_peak[width + 1..][..count]);
        for at in 0..count {
            let most = |[a, b, c, d]: [&[i16]; 4]| a[at].max(b[at]).max(c[at].max(d[at]));
            // Of equal neighbours only the first is a peak.
            is_peak[at] = (here[at] > most(before)) & (here[at] >= most(after));
        }
    }
}
