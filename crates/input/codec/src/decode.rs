use std::num::NonZeroUsize;

use crate::buffer::{LookupTable, lookup_table, zeroed};
use crate::error::Error;
use crate::format::{MAX_PALETTE, MAX_SIDE};
use crate::header::{self, FrameHeader};
use crate::planes::{BLOCK, COUNT_ROUNDS, unpack};
use crate::predict::ColumnPredictor;
use crate::simd::INSTRUCTIONS;

/// Decompresses frames. Keep one per thread: after the first frames it allocates nothing.
pub struct Decoder {
    value_of: LookupTable<u16>,
    predictor: ColumnPredictor,
    ranks: Vec<u16>,
    counts: Vec<u8>,
    bytes: Vec<u8>,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Decoder {
    /// A decoder for frames of any size.
    pub fn new() -> Self {
        Self {
            value_of: lookup_table(),
            predictor: ColumnPredictor::default(),
            ranks: vec![],
            counts: vec![],
            bytes: vec![],
        }
    }

    /// Decodes `frame` into `pixels`. Fails if the frame is damaged or of a later version, or if
    /// `pixels` are not as many as [`dimensions`](crate::dimensions) says; they then hold nothing
    /// of use.
    pub fn decode(&mut self, frame: &[u8], pixels: &mut [u16]) -> Result<(), Error> {
        self.decode_sampled(frame, NonZeroUsize::MIN, pixels)
    }

    /// As [`decode`](Self::decode), but only the pixels whose row and column are multiples of
    /// `stride` are sure to be written. Looking values up is most of the work, and is spared.
    #[doc(hidden)]
    pub fn decode_sampled(
        &mut self,
        frame: &[u8],
        stride: NonZeroUsize,
        pixels: &mut [u16],
    ) -> Result<(), Error> {
        let (header, body) = FrameHeader::verify(frame)?;
        let found = header.width * header.height;
        if found != pixels.len() {
            return Err(Error::WrongSize { expected: pixels.len(), found });
        }
        if header.palette_len != header::RAW {
            return INSTRUCTIONS.dispatch(Unpacking {
                decoder: self,
                header,
                body,
                stride: stride.get().min(MAX_SIDE),
                pixels,
            });
        }
        require(body.len() == 2 * found)?;
        for (pixel, bytes) in pixels.iter_mut().zip(body.as_chunks().0) {
            *pixel = u16::from_le_bytes(*bytes);
        }
        Ok(())
    }

    /// Unpacks the plane counts from the start of `body`, and moves past them.
    #[inline(always)]
    fn unpack_counts(&mut self, header: &FrameHeader, body: &mut &[u8]) -> Result<(), Error> {
        let most_for = |codes: usize| 1 + 2 * codes.div_ceil(BLOCK);
        let most = most_for(header.palette_len) + header.height * most_for(header.width);
        require(header.palette_len <= MAX_PALETTE && header.counts_len <= most)?;

        let len_after = |rounds: usize| header.counts_len.div_ceil(BLOCK.pow(rounds as u32));
        self.counts.clear();
        self.counts.extend_from_slice(take(body, len_after(COUNT_ROUNDS))?);
        for round in (0..COUNT_ROUNDS).rev() {
            zeroed(&mut self.bytes, self.counts.len() * BLOCK);
            unpack(&self.counts, body, &mut self.bytes)?;
            self.counts.clear();
            self.counts.extend_from_slice(&self.bytes[..len_after(round)]);
        }
        Ok(())
    }
}

fn require(holds: bool) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Malformed) }
}

fn take<'a>(bytes: &mut &'a [u8], len: usize) -> Result<&'a [u8], Error> {
    bytes.split_off(..len).ok_or(Error::Malformed)
}

/// Reads the prediction codes of a frame, row by row.
struct CodeReader<'a> {
    counts: &'a [u8],
    planes: &'a [u8],
    bytes: &'a mut Vec<u8>,
}

impl CodeReader<'_> {
    #[inline(always)]
    fn fill(&mut self, codes: &mut [u16]) -> Result<(), Error> {
        let len = codes.len();
        let has_high_bytes = take(&mut self.counts, 1)? != [0];
        for (code, &low) in codes.iter_mut().zip(self.next_bytes(len)?) {
            *code = u16::from(low);
        }
        if has_high_bytes {
            for (code, &high) in codes.iter_mut().zip(self.next_bytes(len)?) {
                *code |= u16::from(high) << 8;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn next_bytes(&mut self, len: usize) -> Result<&[u8], Error> {
        let blocks = len.div_ceil(BLOCK);
        self.bytes.resize(blocks * BLOCK, 0);
        unpack(take(&mut self.counts, blocks)?, &mut self.planes, self.bytes)?;
        Ok(self.bytes)
    }
}

/// The loops that are compiled once for each instruction set.
struct Unpacking<'a> {
    decoder: &'a mut Decoder,
    header: FrameHeader,
    body: &'a [u8],
    stride: usize,
    pixels: &'a mut [u16],
}

impl pulp::WithSimd for Unpacking<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Result<(), Error> {
        let Self { decoder, header, mut body, stride, pixels } = self;
        decoder.unpack_counts(&header, &mut body)?;
        let mut codes =
            CodeReader { counts: &decoder.counts, planes: body, bytes: &mut decoder.bytes };

        let value_of = &mut *decoder.value_of;
        let palette = &mut value_of[1..=header.palette_len];
        codes.fill(palette)?;
        let mut value = 0_u16;
        for step in palette {
            value = value.wrapping_add(*step).wrapping_add(1);
            *step = value;
        }

        decoder.predictor.restart(header.width);
        zeroed(&mut decoder.ranks, header.width);
        let ranks = decoder.ranks.as_mut_slice();
        for band in pixels.chunks_mut(header.width * stride) {
            for (index, row) in band.chunks_exact_mut(header.width).enumerate() {
                codes.fill(ranks)?;
                // Past the palette lie the values of earlier frames.
                require(usize::from(decoder.predictor.decode(ranks)) <= header.palette_len)?;
                if index == 0 {
                    look_up(value_of, ranks, stride, row);
                }
            }
        }
        require(codes.counts.is_empty() && codes.planes.is_empty())
    }
}

/// Vector instructions only slow this down, so it is kept out of the loops that use them.
#[inline(never)]
fn look_up(value_of: &[u16; 1 << 16], ranks: &[u16], stride: usize, row: &mut [u16]) {
    let (ranks, mut column) = (&ranks[..row.len()], 0);
    while column < row.len() {
        row[column] = value_of[usize::from(ranks[column])];
        column += stride;
    }
}
