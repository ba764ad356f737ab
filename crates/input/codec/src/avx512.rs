//! Unpacks eight blocks of planes at once, with instructions that the compiler does not find.

use std::arch::x86_64::*;
use std::sync::LazyLock;

use bytemuck::cast;

use crate::simd::INSTRUCTIONS;

/// Does the work of [`unpack`](crate::planes::unpack) for as many blocks as it can, which is none
/// on most processors. Returns how many blocks it filled, and how many bytes they took.
#[inline(always)]
#[expect(unsafe_code, reason = "the instructions are chosen at run time")]
pub(crate) fn unpack_some(counts: &[u8], planes: &[u8], bytes: &mut [u8]) -> (usize, usize) {
    static IS_USABLE: LazyLock<bool> = LazyLock::new(|| {
        matches!(*INSTRUCTIONS, pulp::Arch::V4(_))
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("gfni")
    });
    // SAFETY: the processor has every feature that the function is compiled for.
    if *IS_USABLE { unsafe { unpack(counts, planes, bytes) } } else { (0, 0) }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,gfni,popcnt")]
fn unpack(counts: &[u8], planes: &[u8], bytes: &mut [u8]) -> (usize, usize) {
    let low_bits = cast([0_u8, 1, 3, 7, 15, 31, 63, 127, 255, 0, 0, 0, 0, 0, 0, 0]);
    let reversed = cast([[7_u8, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]; 4]);
    let identity = cast([[1_u8, 2, 4, 8, 16, 32, 64, 128]; 8]);
    let (mut filled, mut used) = (0, 0);
    for (bytes, &counts) in bytes.as_chunks_mut::<64>().0.iter_mut().zip(counts.as_chunks().0) {
        let Some(&next) = planes[used..].first_chunk::<64>() else { break };
        let counts = _mm_cvtsi64_si128(i64::from_le_bytes(counts));
        let kept = _mm_cvtsi128_si64(_mm_shuffle_epi8(low_bits, counts)) as u64;
        let blocks = _mm512_shuffle_epi8(_mm512_maskz_expand_epi8(kept, cast(next)), reversed);
        // Each block, taken as a matrix of bits with its rows reversed, maps the identity to its transpose.
        *bytes = cast(_mm512_gf2p8affine_epi64_epi8::<0>(identity, blocks));
        (filled, used) = (filled + 8, used + kept.count_ones() as usize);
    }
    (filled, used)
}
