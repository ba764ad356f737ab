use crate::buffer::{LookupTable, lookup_table, zeroed};
use crate::error::Error;
use crate::format::MAX_PALETTE;
use crate::header::{self, FrameHeader};
use crate::planes::{BLOCK, COUNT_ROUNDS, unpack};
use crate::predict::ColumnPredictor;
use crate::simd::INSTRUCTIONS;

/// Decompresses frames. Keep one per thread: after the first frames it allocates nothing.
pub struct Decoder {
    value_of: LookupTable<u16>,
    predictor: ColumnPredictor,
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
            counts: vec![],
            bytes: vec![],
        }
    }

    /// Decodes `frame` into `pixels`. Fails if the frame is damaged or of a later version, or if
    /// `pixels` are not as many as [`dimensions`](crate::dimensions) says; they then hold nothing
    /// of use.
    pub fn decode(&mut self, frame: &[u8], pixels: &mut [u16]) -> Result<(), Error> {
        let (header, body) = FrameHeader::verify(frame)?;
        let found = header.width * header.height;
        if found != pixels.len() {
            return Err(Error::WrongSize { expected: pixels.len(), found });
        }
        if header.palette_len != header::RAW {
            return INSTRUCTIONS.dispatch(Unpacking { decoder: self, header, body, pixels });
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
    pixels: &'a mut [u16],
}

impl pulp::WithSimd for Unpacking<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Result<(), Error> {
        let Self { decoder, header, mut body, pixels } = self;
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
        for row in pixels.chunks_exact_mut(header.width) {
            codes.fill(row)?;
            decoder.predictor.decode(row);
            // Past the palette lie the values of earlier frames.
            let top_rank = row.iter().fold(0, |top, &rank| rank.max(top));
            require(usize::from(top_rank) <= header.palette_len)?;
            row.iter_mut().for_each(|pixel| *pixel = value_of[usize::from(*pixel)]);
        }
        require(codes.counts.is_empty() && codes.planes.is_empty())
    }
}
