use std::sync::LazyLock;

use pulp::Arch;

/// Whether `PEDWAY_PORTABLE` is set, which turns off all vector code that is chosen at run time.
pub fn is_portable() -> bool {
    static IS_SET: LazyLock<bool> = LazyLock::new(|| std::env::var_os("PEDWAY_PORTABLE").is_some());
    *IS_SET
}

/// Runs `work` as compiled for the widest vector instructions of this processor, or for none
/// beyond the compiler's baseline if [`is_portable`]. The source is the same for each,
/// and so is every bit of the result.
///
/// Only inlined code gains, so mark the closure and all that it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    static CHOSEN: LazyLock<Arch> =
        LazyLock::new(|| if is_portable() { Arch::Scalar } else { Arch::new() });
    CHOSEN.dispatch(work)
}

/// Rounds a value from 0 to 2²³ by letting an addition drop its fraction. Unlike `as`, which must
/// saturate, this is two vector instructions.
#[inline(always)]
pub fn nearest_whole(value: f32) -> u32 {
    const WHOLE: f32 = (1 << 23) as f32;
    (value + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits())
}
