//! Arithmetic on whole arrays, which becomes vector instructions.

/// Does what `array::map` does, but is sure to be inlined.
#[inline(always)]
pub(crate) fn map_array<T: Copy, const LENGTH: usize>(
    values: &[T; LENGTH],
    change: impl Fn(T) -> i16,
) -> [i16; LENGTH] {
    zip_arrays(values, values, |value, _| change(value))
}

#[inline(always)]
pub(crate) fn zip_arrays<T: Copy, const LENGTH: usize>(
    a: &[T; LENGTH],
    b: &[T; LENGTH],
    combine: impl Fn(T, T) -> i16,
) -> [i16; LENGTH] {
    let mut combined = [0; LENGTH];
    for at in 0..LENGTH {
        combined[at] = combine(a[at], b[at]);
    }
    combined
}
