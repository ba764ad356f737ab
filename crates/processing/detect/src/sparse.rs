//! Lists the inputs of a layer that are not zero, so that the rest can be skipped.

/// Values that are looked at together.
const RUN: usize = 16;

/// Room for the indices of any layer, and for a last run to be written whole.
pub(crate) type Indices = [u32; crate::perceptron::MAX_WIDTH + RUN];

/// Returns the indices of the positive `values`. A positive float is a positive integer too.
#[inline(always)]
pub(crate) fn positive<'a>(values: &[i32], indices: &'a mut Indices) -> &'a [u32] {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
    let (mut done, mut count) = (0, 0);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = pulp::x86::V4::try_new().filter(|_| !pedway_core::is_portable()) {
        use bytemuck::cast;
        let f = avx512.avx512f;
        let mut lanes = cast(std::array::from_fn::<u32, RUN, _>(|lane| lane as u32));
        for &run in values.as_chunks::<RUN>().0 {
            let mask = f._mm512_cmpgt_epi32_mask(cast(run), f._mm512_setzero_si512());
            let kept: [u32; RUN] = cast(f._mm512_maskz_compress_epi32(mask, lanes));
            indices[count..][..RUN].copy_from_slice(&kept);
            lanes = f._mm512_add_epi32(lanes, f._mm512_set1_epi32(RUN as i32));
            (done, count) = (done + RUN, count + mask.count_ones() as usize);
        }
    }
    for (index, &value) in values.iter().enumerate().skip(done) {
        indices[count] = index as u32;
        count += usize::from(value > 0);
    }
    &indices[..count]
}
