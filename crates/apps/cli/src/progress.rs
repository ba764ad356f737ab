//! Progress bars and log lines, which share standard error.

use std::io::{self, Write};
use std::sync::LazyLock;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// A bar that shows on a terminal only, and clears itself when dropped.
pub(crate) fn bar(doing: &str, steps: Option<u64>) -> ProgressBar {
    let (bar, template) = match steps {
        Some(steps) => (ProgressBar::new(steps), "{msg} {wide_bar} {pos}/{len}, {eta} left"),
        None => (ProgressBar::no_length(), "{msg} {spinner} {pos}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    BARS.add(bar.with_style(style).with_finish(ProgressFinish::AndClear))
        .with_message(doing.to_owned())
}

/// For work with no steps to count.
pub(crate) fn spinner(doing: &str) -> ProgressBar {
    let spinner = bar(doing, None).with_style(ProgressStyle::default_spinner());
    spinner.enable_steady_tick(std::time::Duration::from_millis(100));
    spinner
}

/// Sends log lines to standard error.
pub(crate) fn start_logging() {
    // Zenoh reports every connection that it retries; pedway's own lines say what matters.
    let levels =
        Targets::new().with_default(LevelFilter::INFO).with_target("zenoh", LevelFilter::ERROR);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(|| LogWriter)
        .with_ansi(false)
        .with_target(false);
    tracing_subscriber::registry().with(lines).with(levels).init();
}

/// Standard error, with the bars lifted while a line is written.
struct LogWriter;

impl Write for LogWriter {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| io::stderr().write_all(line)).map(|()| line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}
