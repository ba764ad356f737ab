//! PNG's row filters, undone for 16 rows at once with AVX2.
//!
//! A pixel needs its left and upper neighbours, so a row cannot be vectorised. But if each row runs
//! one pixel behind the row above, all that a diagonal needs is in the two diagonals before it.

use std::arch::x86_64::{__m128i, __m256i};

use pulp::cast;
use pulp::x86::V3;

use super::unfilter::{AVERAGE, PAETH, SUB, UP};

/// Rows in a band: one for each 16-bit lane of a vector.
const ROWS: usize = 16;

/// Diagonals that are loaded and transposed together.
const STEPS: usize = 8;

/// The row above the band and then its own, big-endian, with [`ROWS`] pixels of room at each end.
#[derive(Default)]
pub(super) struct Band(Vec<u16>);

impl Band {
    pub(super) fn unfilter(&mut self, simd: V3, rows: &[u8], width: usize, pixels: &mut [u16]) {
        let stride = width.next_multiple_of(STEPS) + 2 * ROWS;
        self.0.clear();
        self.0.resize((1 + ROWS) * stride, 0);
        let bands = rows.chunks(ROWS * (1 + 2 * width)).zip(pixels.chunks_mut(ROWS * width));
        simd.vectorize(
            #[inline(always)]
            || {
                for (rows, pixels) in bands {
                    let filters = self.load(rows, width, stride);
                    sweep(simd, &mut self.0, stride, filters);
                    self.store(pixels, width, stride);
                    self.0.copy_within(ROWS * stride.., 0);
                }
            },
        );
    }

    /// The room on the left stays zero, as zero predicts zero. That on the right is never used.
    #[inline(always)]
    fn load(&mut self, rows: &[u8], width: usize, stride: usize) -> [u8; ROWS] {
        let mut filters = [0; ROWS];
        let targets = self.0.chunks_exact_mut(stride).skip(1).zip(&mut filters);
        for (row, (target, filter)) in rows.chunks_exact(1 + 2 * width).zip(targets) {
            *filter = row[0];
            bytemuck::cast_slice_mut(&mut target[ROWS..][..width]).copy_from_slice(&row[1..]);
        }
        filters
    }

    #[inline(always)]
    fn store(&self, pixels: &mut [u16], width: usize, stride: usize) {
        for (row, source) in pixels.chunks_exact_mut(width).zip(self.0.chunks_exact(stride).skip(1))
        {
            for (pixel, big_endian) in row.iter_mut().zip(&source[ROWS..]) {
                *pixel = u16::from_be(*big_endian);
            }
        }
    }
}

#[inline(always)]
fn sweep(simd: V3, band: &mut [u16], stride: usize, filters: [u8; ROWS]) {
    let (avx, avx2) = (simd.avx, simd.avx2);
    let lanes_with = |wanted: [u8; 2]| -> __m256i {
        cast(filters.map(|filter| if wanted.contains(&filter) { u16::MAX } else { 0 }))
    };
    // With the neighbours that a filter ignores set to zero, Paeth's predictor is that filter's.
    let [uses_left, uses_up] = [lanes_with([SUB, PAETH]), lanes_with([UP, PAETH])];
    let [uses_corner, uses_average] = [lanes_with([PAETH; 2]), lanes_with([AVERAGE; 2])];

    let (mut left, mut corner) = (avx._mm256_setzero_si256(), avx._mm256_setzero_si256());
    for column in (ROWS..stride).step_by(STEPS) {
        let start = |row: usize| (1 + row) * stride + column - row;
        let eight = |band: &[u16], start: usize| -> [u16; STEPS] {
            band[start..][..STEPS].try_into().expect("the slice has that length")
        };
        let mut tile = [left; STEPS];
        for (row, vector) in tile.iter_mut().enumerate() {
            let [low, high] = [eight(band, start(row)), eight(band, start(row + STEPS))];
            *vector = avx._mm256_set_m128i(cast(high), cast(low));
        }
        tile = transpose(simd, tile);
        for (diagonal, above_band) in tile.iter_mut().zip(eight(band, column)) {
            let incoming = avx._mm256_set1_epi16(above_band.cast_signed());
            let carried = avx2._mm256_permute2x128_si256::<0x20>(incoming, left);
            let up = avx2._mm256_alignr_epi8::<14>(left, carried);
            let nearest = paeth(
                simd,
                avx2._mm256_and_si256(left, uses_left),
                avx2._mm256_and_si256(up, uses_up),
                avx2._mm256_and_si256(corner, uses_corner),
            );
            let average = avx2._mm256_and_si256(mean_rounded_down(simd, left, up), uses_average);
            left = avx2._mm256_add_epi8(avx2._mm256_add_epi8(*diagonal, average), nearest);
            (*diagonal, corner) = (left, up);
        }
        for (row, vector) in transpose(simd, tile).into_iter().enumerate() {
            let [low, high]: [__m128i; 2] = cast(vector);
            band[start(row)..][..STEPS].copy_from_slice(&cast::<_, [u16; STEPS]>(low));
            band[start(row + STEPS)..][..STEPS].copy_from_slice(&cast::<_, [u16; STEPS]>(high));
        }
    }
}

/// Transposes the 8x8 pixels in each half of the vectors, by interleaving three times.
#[inline(always)]
fn transpose(simd: V3, mut tile: [__m256i; STEPS]) -> [__m256i; STEPS] {
    for _ in 0..3 {
        let before = tile;
        for pair in 0..STEPS / 2 {
            let (first, second) = (before[pair], before[pair + STEPS / 2]);
            tile[2 * pair] = simd.avx2._mm256_unpacklo_epi16(first, second);
            tile[2 * pair + 1] = simd.avx2._mm256_unpackhi_epi16(first, second);
        }
    }
    tile
}

/// Paeth's choice without leaving eight bits: the greater of `left` and `up` if `corner` lies below
/// the middle third of their range, the lesser if it lies above, and otherwise `corner` itself.
#[inline(always)]
fn paeth(simd: V3, left: __m256i, up: __m256i, corner: __m256i) -> __m256i {
    let avx2 = simd.avx2;
    let (low, high) = (avx2._mm256_min_epu8(left, up), avx2._mm256_max_epu8(left, up));
    let (below, above) = (avx2._mm256_subs_epu8(corner, low), avx2._mm256_subs_epu8(high, corner));
    let zero = simd.avx._mm256_setzero_si256();
    // Twice the one distance is at most the other.
    let takes_high = avx2._mm256_subs_epu8(below, avx2._mm256_subs_epu8(above, below));
    let takes_low = avx2._mm256_subs_epu8(above, avx2._mm256_subs_epu8(below, above));
    let choice = avx2._mm256_blendv_epi8(corner, low, avx2._mm256_cmpeq_epi8(takes_low, zero));
    avx2._mm256_blendv_epi8(choice, high, avx2._mm256_cmpeq_epi8(takes_high, zero))
}

#[inline(always)]
fn mean_rounded_down(simd: V3, a: __m256i, b: __m256i) -> __m256i {
    let avx2 = simd.avx2;
    let is_odd = avx2._mm256_and_si256(avx2._mm256_xor_si256(a, b), simd.avx._mm256_set1_epi8(1));
    avx2._mm256_sub_epi8(avx2._mm256_avg_epu8(a, b), is_odd)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::super::unfilter::row_by_row;
    use super::*;

    #[test]
    fn equals_the_portable_path_for_any_size_and_mix_of_filters() {
        let Some(simd) = V3::try_new() else { return };
        let (mut random, mut band) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Band::default());
        for round in 0..200 {
            let (width, height) = (random.random_range(1..70), random.random_range(1..50));
            // Small residuals make the ties that wide ones would miss.
            let greatest = if round % 2 == 0 { 3 } else { 255 };
            let mut rows: Vec<u8> =
                (0..(1 + 2 * width) * height).map(|_| random.random_range(0..=greatest)).collect();
            rows.iter_mut()
                .step_by(1 + 2 * width)
                .for_each(|f| *f = random.random_range(0..=PAETH));
            let (mut fast, mut portable) = (vec![7; width * height], vec![7; width * height]);
            band.unfilter(simd, &rows, width, &mut fast);
            row_by_row(&mut rows, width, &mut portable);
            assert_eq!(fast, portable, "{width}x{height}");
        }
    }
}
