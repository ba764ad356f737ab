//! Doing work without the GIL, so that other threads run and Ctrl-C is heard.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};
use pedway_core::cancel::Cancellation;
use pedway_jobs::{OnProgress, Progress};
use pyo3::prelude::*;

use crate::failure::Failure;
use crate::log;

const TICK: Duration = Duration::from_millis(50);
/// Work that waits for a stalled disk comes to no checkpoint. It is left to stop by itself.
const MAX_WAIT_TO_STOP: Duration = Duration::from_secs(2);
/// As much as the program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A Python function that is told of the progress at every tick. By raising, it stops the work.
pub(crate) type Watch<'a, 'py> = &'a Bound<'py, PyAny>;

/// Does `work`, which reads `inputs`, on a thread of its own. This one looks after Python meanwhile.
pub(crate) fn long<T: Send + 'static>(
    watch: Watch,
    inputs: Vec<PathBuf>,
    work: impl FnOnce(OnProgress) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let py = watch.py();
    log::forward(py)?;
    let (cancellation, progress) = (Cancellation::default(), Arc::new(Mutex::new(None)));
    let (sender, outcome) = bounded(1);
    let (own_cancellation, own_progress) = (cancellation.clone(), Arc::clone(&progress));
    thread::Builder::new().name("pedway".to_owned()).stack_size(STACK_BYTES).spawn(move || {
        let work = || work(&mut |now| *lock(&own_progress) = Some(now));
        let cancelled = || Err(Failure::new("the work was cancelled"));
        let result = without_panics(|| own_cancellation.run(work).unwrap_or_else(cancelled));
        sender.send(result.map_err(|failure| failure.among(&inputs))).ok();
    })?;

    let tick = || {
        py.check_signals()?;
        log::forward(py)?;
        let now = lock(&progress).map(|it: Progress| (it.doing, it.unit, it.done, it.total));
        watch.call1((now,))
    };
    loop {
        match py.detach(|| outcome.recv_timeout(TICK)) {
            Ok(result) => return log::forward(py).and(result.map_err(PyErr::from)),
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::of_panic(&()).into()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(interruption) = tick() {
            cancellation.cancel();
            py.detach(|| outcome.recv_timeout(MAX_WAIT_TO_STOP).ok());
            return Err(interruption);
        }
    }
}

/// Does `work`, which takes some milliseconds, on this thread.
pub(crate) fn short<T: Send>(
    py: Python,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    log::forward(py)?;
    let result = py.detach(|| without_panics(work));
    log::forward(py)?;
    Ok(result?)
}

/// PyO3 would raise a `BaseException` for a panic, which `except Exception` lets through.
fn without_panics<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(Failure::of_panic(&*panic)))
}

/// A panic has been reported by then, and is no reason for a second one.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
