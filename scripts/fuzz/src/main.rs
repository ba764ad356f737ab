//! A fuzz target for each parser of pedway. `PEDWAY_FUZZ_TARGET` chooses one.
//!
//! Without the feature `libfuzzer`, it runs the target once on each file that it is given, which
//! repeats a finding.

#![cfg_attr(feature = "libfuzzer", no_main)]
// A target that cannot set its input up should stop the run.
#![allow(clippy::unwrap_used)]

mod targets;

// Included by path, which spares the build of Zenoh and of the analysis.
#[allow(dead_code, unreachable_pub)]
#[path = "../../../crates/input/link/src/message.rs"]
mod message;
#[allow(dead_code, unreachable_pub)]
#[path = "../../../crates/study/analysis/src/time_range.rs"]
mod time_range;

#[cfg(feature = "libfuzzer")]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| targets::run(bytes));

#[cfg(not(feature = "libfuzzer"))]
fn main() {
    std::env::args_os().skip(1).for_each(|file| targets::run(&std::fs::read(file).unwrap()));
}
