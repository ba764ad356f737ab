//! Log lines on standard error.

use std::io::{self, Write};

use pedway_core::diagnostics::log_directives;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::progress;

/// Logs what `-v`, given `verbosity` times, and `RUST_LOG` ask for.
pub(crate) fn start(verbosity: u8) {
    let filter = |rust_log: &str| log_directives(verbosity, rust_log).parse::<Targets>();
    let asked = filter(&std::env::var("RUST_LOG").unwrap_or_default());
    let fault = asked.as_ref().err().map(ToString::to_string);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(|| LogWriter)
        .with_ansi(false)
        .with_target(verbosity > 1);
    let levels = asked.or_else(|_| filter("")).unwrap_or_default();
    tracing_subscriber::registry().with(lines).with(levels).try_init().ok();
    if let Some(fault) = fault {
        tracing::warn!("RUST_LOG is ignored: {fault}; write it as in `pedway_pipeline=debug`");
    }
}

/// Standard error, with the progress bars lifted while a line is written.
struct LogWriter;

impl Write for LogWriter {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        progress::without_bars(|| io::stderr().write_all(line)).map(|()| line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}
