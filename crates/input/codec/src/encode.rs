use crate::buffer::{LookupTable, lookup_table, zeroed};
use crate::format::{MAX_PALETTE, MAX_SIDE};
use crate::header::{self, FrameHeader};
use crate::planes::{BLOCK, COUNT_ROUNDS, PackedPlanes};
use crate::predict::ColumnPredictor;
use crate::simd::INSTRUCTIONS;

/// Compresses frames. Keep one per thread: after the first frames it allocates nothing.
pub struct Encoder {
    is_present: LookupTable<u8>,
    rank_of: LookupTable<u16>,
    /// One row of ranks, then of codes; or the steps from each value of the palette to the next.
    codes: Vec<u16>,
    bytes: Vec<u8>,
    predictor: ColumnPredictor,
    /// The pixels, then their plane counts, then those counts' counts.
    rounds: [PackedPlanes; 1 + COUNT_ROUNDS],
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder for frames of any size.
    pub fn new() -> Self {
        Self {
            is_present: lookup_table(),
            rank_of: lookup_table(),
            codes: Vec::new(),
            bytes: Vec::new(),
            predictor: ColumnPredictor::default(),
            rounds: Default::default(),
        }
    }

    /// Appends one encoded frame to `out`.
    ///
    /// # Panics
    /// If a side is 0 or over [`MAX_SIDE`], or `pixels` are not `width * height`.
    pub fn encode(&mut self, width: usize, height: usize, pixels: &[u16], out: &mut Vec<u8>) {
        assert!([width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)));
        assert_eq!(pixels.len(), width * height);
        let start = out.len();
        self.rank_values(pixels);
        let palette_len = self.codes.len();
        if palette_len > MAX_PALETTE {
            FrameHeader { width, height, palette_len: header::RAW, counts_len: 0 }.write(out);
            out.extend(pixels.iter().flat_map(|pixel| pixel.to_le_bytes()));
        } else {
            let counts_len = INSTRUCTIONS.dispatch(Packing { encoder: self, width, pixels });
            FrameHeader { width, height, palette_len, counts_len }.write(out);
            out.extend_from_slice(&self.rounds[COUNT_ROUNDS].counts);
            self.rounds.iter().rev().for_each(|round| out.extend_from_slice(round.planes()));
        }
        header::append_checksum(out, start);
    }

    /// Fills `rank_of`, and leaves the steps of the palette in `codes`.
    fn rank_values(&mut self, pixels: &[u16]) {
        const GROUP: usize = 32;
        let is_present = &mut *self.is_present;
        is_present.fill(0);
        pixels.iter().for_each(|&pixel| is_present[usize::from(pixel)] = 1);
        is_present[0] = 0;

        self.codes.clear();
        let mut previous = 0;
        let groups = is_present.as_chunks::<GROUP>().0.iter().enumerate();
        for (index, group) in groups.filter(|(_, group)| **group != [0; GROUP]) {
            for (value, _) in (index * GROUP..).zip(group).filter(|(_, flag)| **flag != 0) {
                self.codes.push((value - previous - 1) as u16);
                self.rank_of[value] = self.codes.len() as u16;
                previous = value;
            }
        }
    }

    /// Packs the low bytes of `codes`, and the high bytes if any is set.
    #[inline(always)]
    fn pack_codes(&mut self) {
        let has_high_bytes = self.codes.iter().fold(0, |any, code| any | code) > 0xFF;
        self.rounds[0].counts.push(u8::from(has_high_bytes));
        self.pack_byte_of_codes(0);
        if has_high_bytes {
            self.pack_byte_of_codes(8);
        }
    }

    #[inline(always)]
    fn pack_byte_of_codes(&mut self, shift: u32) {
        self.bytes.clear();
        self.bytes.resize(self.codes.len().next_multiple_of(BLOCK), 0);
        for (byte, code) in self.bytes.iter_mut().zip(&self.codes) {
            *byte = (code >> shift) as u8;
        }
        self.rounds[0].pack(&mut self.bytes);
    }
}

/// The loops that are compiled once for each instruction set.
struct Packing<'a> {
    encoder: &'a mut Encoder,
    width: usize,
    pixels: &'a [u16],
}

impl pulp::WithSimd for Packing<'_> {
    /// The length of the first list of counts.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> usize {
        let Self { encoder, width, pixels } = self;
        encoder.rounds.iter_mut().for_each(PackedPlanes::clear);
        encoder.pack_codes();

        encoder.predictor.restart(width);
        zeroed(&mut encoder.codes, width);
        for row in pixels.chunks_exact(width) {
            let rank_of = &*encoder.rank_of;
            for (rank, &pixel) in encoder.codes.iter_mut().zip(row) {
                *rank = rank_of[usize::from(pixel)];
            }
            encoder.predictor.encode(&mut encoder.codes);
            encoder.pack_codes();
        }

        let counts_len = encoder.rounds[0].counts.len();
        for round in 0..COUNT_ROUNDS {
            let (earlier, later) = encoder.rounds.split_at_mut(round + 1);
            let counts = &mut earlier[round].counts;
            counts.resize(counts.len().next_multiple_of(BLOCK), 0);
            later[0].pack(counts);
        }
        counts_len
    }
}
