//! Bytes as bit planes, in blocks of eight, without the empty planes at the top of each block.
//!
//! No branch here depends on the data, which is where run-length and Huffman codes lose their time.

use crate::Error;

/// The number of bytes in a block, which is also its number of bit planes.
pub(crate) const BLOCK: usize = 8;

/// How often the list of plane counts is itself packed. Each round leaves an eighth.
pub(crate) const COUNT_ROUNDS: usize = 2;

/// Turns eight bytes into their eight bit planes, or back.
#[inline(always)]
fn transpose(blocks: &mut [[u8; BLOCK]]) {
    for block in blocks {
        let mut bits = u64::from_le_bytes(*block);
        for (shift, mask) in
            [(7, 0x00AA_00AA_00AA_00AA), (14, 0x0000_CCCC_0000_CCCC), (28, 0x0000_0000_F0F0_F0F0)]
        {
            let swapped = (bits ^ (bits >> shift)) & mask;
            bits ^= swapped ^ (swapped << shift);
        }
        *block = bits.to_le_bytes();
    }
}

/// Packed blocks, with the number of planes that each kept.
#[derive(Default)]
pub(crate) struct PackedPlanes {
    pub(crate) counts: Vec<u8>,
    /// Only the first `filled` bytes count. The rest is room that need not be cleared again.
    planes: Vec<u8>,
    filled: usize,
}

impl PackedPlanes {
    pub(crate) fn clear(&mut self) {
        self.counts.clear();
        self.filled = 0;
    }

    pub(crate) fn planes(&self) -> &[u8] {
        &self.planes[..self.filled]
    }

    /// Appends whole blocks. `bytes` is left scrambled.
    #[inline(always)]
    pub(crate) fn pack(&mut self, bytes: &mut [u8]) {
        if self.planes.len() < self.filled + bytes.len() {
            self.planes.resize(self.filled + bytes.len(), 0);
        }
        let (blocks, _) = bytes.as_chunks_mut();
        transpose(blocks);
        let first = self.counts.len();
        self.counts.resize(first + blocks.len(), 0);
        let (planes, mut filled) = (self.planes.as_mut_slice(), self.filled);
        for (block, count) in blocks.iter().zip(&mut self.counts[first..]) {
            // All eight are written; the next block overwrites the empty ones.
            planes[filled..][..BLOCK].copy_from_slice(block);
            let kept = BLOCK - u64::from_le_bytes(*block).leading_zeros() as usize / 8;
            *count = kept as u8;
            filled = filled.wrapping_add(kept);
        }
        self.filled = filled;
    }
}

/// Fills `bytes`, one block for each of `counts`, from the start of `planes`, and moves past them.
#[inline(always)]
pub(crate) fn unpack(counts: &[u8], planes: &mut &[u8], bytes: &mut [u8]) -> Result<(), Error> {
    const KEPT_BITS: [u64; 16] = {
        let (mut masks, mut count) = ([u64::MAX; 16], 0);
        while count < BLOCK {
            masks[count] = (1 << (8 * count)) - 1;
            count += 1;
        }
        masks
    };
    if counts.iter().fold(0, |most, &count| count.max(most)) > BLOCK as u8 {
        return Err(Error::Malformed);
    }
    let source = *planes;
    let (filled, mut used) = cfg_select! {
        target_arch = "x86_64" => crate::avx512::unpack_some(counts, source, bytes),
        _ => (0, 0_usize),
    };
    let (blocks, counts) = (&mut bytes.as_chunks_mut().0[filled..], &counts[filled..]);
    for (block, &count) in blocks.iter_mut().zip(counts) {
        let next = match source.get(used..used.wrapping_add(BLOCK)) {
            Some(next) => next.try_into().expect("the range is one block long"),
            None => last_block(source, used),
        };
        *block = (u64::from_le_bytes(next) & KEPT_BITS[usize::from(count & 15)]).to_le_bytes();
        used = used.wrapping_add(usize::from(count));
    }
    transpose(blocks);
    *planes = source.get(used..).ok_or(Error::Malformed)?;
    Ok(())
}

#[cold]
fn last_block(planes: &[u8], start: usize) -> [u8; BLOCK] {
    let (mut block, rest) = ([0; BLOCK], planes.get(start..).unwrap_or_default());
    block[..rest.len()].copy_from_slice(rest);
    block
}
