//! Stopping long work from another thread.
//!
//! Cancelled work unwinds from its next [`checkpoint`], as it does in rust-analyzer. Results are
//! staged by guards that clear up when dropped, so none appears, and no stage needs an error for it.
//!
//! ```
//! use pedway_core::cancel::{Cancellation, checkpoint};
//!
//! let cancellation = Cancellation::default();
//! assert_eq!(cancellation.run(|| 7), Some(7));
//! cancellation.cancel();
//! assert_eq!(cancellation.run(|| loop { checkpoint() }), None::<()>);
//! ```

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

/// What cancelled work unwinds with.
struct Cancelled;

/// A request to stop, which its clones share.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Asks the work to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Does `work` on this thread, or gives `None` if it was cancelled on the way.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        match outcome {
            Ok(result) => Some(result),
            Err(payload) if payload.is::<Cancelled>() => None,
            Err(panic) => resume_unwind(panic),
        }
    }
}

/// Ends this thread's work if it runs under a [`Cancellation`] that was cancelled.
pub fn checkpoint() {
    let is_cancelled = |it: &Cancellation| it.0.load(Ordering::Relaxed);
    if CURRENT.with_borrow(|current| current.as_ref().is_some_and(is_cancelled)) {
        resume_unwind(Box::new(Cancelled));
    }
}
