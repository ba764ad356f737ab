//! Progress bars on standard error.

use std::sync::LazyLock;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use pedway_jobs::Progress;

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

/// Shows each step of a job in a bar of its own, until it is dropped.
pub(crate) fn of_job() -> impl FnMut(Progress) {
    let mut shown: Option<(&str, ProgressBar)> = None;
    move |Progress { doing, unit, done, total }| {
        shown.take_if(|(step, _)| *step != doing);
        let start = || (doing, unit.map_or_else(|| spinner(doing), |_| bar(doing, total)));
        shown.get_or_insert_with(start).1.set_position(done);
    }
}

/// Lifts the bars while `write` uses standard error.
pub(crate) fn without_bars<T>(write: impl FnOnce() -> T) -> T {
    BARS.suspend(write)
}
