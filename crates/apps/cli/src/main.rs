//! The `pedway` binary.

use std::process::ExitCode;

fn main() -> ExitCode {
    #[cfg(feature = "zenoh")]
    #[allow(unsafe_code)]
    // SAFETY: no thread has been started yet.
    unsafe {
        pedway_service::use_one_link_thread();
    }
    pedway_cli::main(Vec::new(), std::env::args_os()).into()
}
