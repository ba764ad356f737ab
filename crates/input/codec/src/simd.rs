//! The choice of instruction set.

use std::sync::LazyLock;

/// The widest vector instructions of this processor, unless `PEDWAY_PORTABLE` is set.
pub(crate) static INSTRUCTIONS: LazyLock<pulp::Arch> = LazyLock::new(|| {
    std::env::var_os("PEDWAY_PORTABLE").map_or_else(pulp::Arch::new, |_| pulp::Arch::Scalar)
});
