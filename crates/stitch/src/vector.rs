use std::sync::LazyLock;

use pulp::Arch;

/// The widest vector instructions of this processor, or none beyond the compiler's baseline if
/// `PEDWAY_PORTABLE` is set. Every choice runs the same source and gives the same bits.
pub fn instruction_set() -> Arch {
    static CHOSEN: LazyLock<Arch> = LazyLock::new(|| match std::env::var_os("PEDWAY_PORTABLE") {
        Some(_) => Arch::Scalar,
        None => Arch::new(),
    });
    *CHOSEN
}
