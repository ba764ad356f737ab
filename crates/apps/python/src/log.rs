//! The program's log lines, for Python's `logging`.
//!
//! They wait in a queue for a thread that is attached to the interpreter anyway, so that no stage
//! ever waits for the GIL.

use std::fmt::{self, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_channel::{Receiver, Sender, bounded};
use pedway_core::diagnostics::log_directives;
use pyo3::prelude::*;
use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::prelude::*;

const MAX_WAITING_LINES: usize = 1000;

/// The levels of Python's `logging`.
const INFO: u8 = 20;
const WARNING: u8 = 30;
const ERROR: u8 = 40;

static DROPPED_LINES: AtomicU64 = AtomicU64::new(0);

/// It is started late, as the `pedway` command logs in its own way.
static LINES: LazyLock<Receiver<(u8, String)>> = LazyLock::new(|| {
    let (sender, receiver) = bounded(MAX_WAITING_LINES);
    let levels: Targets = log_directives(0, "").parse().unwrap_or_default();
    tracing_subscriber::registry().with(Queue(sender)).with(levels).try_init().ok();
    receiver
});

struct Queue(Sender<(u8, String)>);

impl<S: Subscriber> Layer<S> for Queue {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut line = String::new();
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            _ = match field.name() {
                "message" => write!(line, "{value:?}"),
                name => write!(line, " {name}={value:?}"),
            };
        });
        let level = match *event.metadata().level() {
            Level::ERROR => ERROR,
            Level::WARN => WARNING,
            _ => INFO,
        };
        if self.0.try_send((level, line)).is_err() {
            DROPPED_LINES.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// Gives the lines so far to the logger `pedway`. Lines are kept from the first call on.
pub(crate) fn forward(py: Python) -> PyResult<()> {
    let dropped = DROPPED_LINES.swap(0, Ordering::Relaxed);
    let remark = (dropped > 0).then(|| (WARNING, format!("{dropped} log lines were left out")));
    for (level, line) in LINES.try_iter().take(MAX_WAITING_LINES).chain(remark) {
        let logger = py.import("logging")?.call_method1("getLogger", ("pedway",))?;
        logger.call_method1("log", (level, "%s", line))?;
    }
    Ok(())
}
