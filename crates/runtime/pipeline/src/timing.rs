use std::time::Instant;

use tracing::Span;

/// Runs one stage's `work` inside its `span`, and adds the time that it took to `busy_secs`.
pub(crate) fn timed<T>(busy_secs: &mut f64, span: Span, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let outcome = span.in_scope(work);
    *busy_secs += start.elapsed().as_secs_f64();
    outcome
}
