//! Ranks to small codes and back, each column on its own so that a row is one vector loop.
//!
//! A code is twice the distance from the column's last reading, plus one if the rank fell. That
//! leaves code 1, minus zero, to mean "no reading". Below a hole, codes 0 and 1 trade places, so
//! that the inside of a hole costs as little as flat floor.

use crate::buffer::zeroed;

#[derive(Default)]
pub(crate) struct ColumnPredictor {
    last_rank: Vec<u16>,
    /// For each column, 1 if the pixel above had no reading, and otherwise 0.
    below_hole: Vec<u16>,
}

impl ColumnPredictor {
    pub(crate) fn restart(&mut self, width: usize) {
        zeroed(&mut self.last_rank, width);
        zeroed(&mut self.below_hole, width);
    }

    /// Turns a row of ranks, with 0 for no reading, into codes.
    #[inline(always)]
    pub(crate) fn encode(&mut self, row: &mut [u16]) {
        for (value, (last, below_hole)) in row.iter_mut().zip(self.columns()) {
            let is_hole = u16::from(*value == 0);
            let rank = if *value == 0 { *last } else { *value };
            let code = (rank.abs_diff(*last) << 1) | u16::from(rank < *last) | is_hole;
            *value = code ^ (*below_hole & u16::from(code < 2));
            (*last, *below_hole) = (rank, is_hole);
        }
    }

    /// The inverse of [`Self::encode`]. Returns the greatest rank.
    #[inline(always)]
    pub(crate) fn decode(&mut self, row: &mut [u16]) -> u16 {
        let mut top_rank = 0;
        for (value, (last, below_hole)) in row.iter_mut().zip(self.columns()) {
            let code = *value ^ (*below_hole & u16::from(*value < 2));
            let sign = (code & 1).wrapping_neg();
            let rank = last.wrapping_add(((code >> 1) ^ sign).wrapping_sub(sign));
            *value = if code == 1 { 0 } else { rank };
            (*last, *below_hole) = (rank, u16::from(code == 1));
            top_rank = top_rank.max(*value);
        }
        top_rank
    }

    #[inline(always)]
    fn columns(&mut self) -> impl Iterator<Item = (&mut u16, &mut u16)> {
        self.last_rank.iter_mut().zip(&mut self.below_hole)
    }
}
