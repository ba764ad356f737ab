//! Work shared between threads, with its results in the order of its inputs.

use std::num::NonZeroUsize;
use std::thread;

use crossbeam_channel::bounded;

/// More workers than this would only wait for the reader and the sink.
const MAX_WORKERS: usize = 16;

/// Inputs, and results, that wait beside each worker. It evens out frames of unequal cost.
const QUEUED: usize = 2;

/// Passes everything from `source` through clones of `work` to `sink`, until either fails or the
/// source ends. With one thread it starts none.
///
/// Otherwise the source has a thread of its own, so it may block, and the sink runs on this one.
/// The inputs are dealt to the workers in turn and collected in the same turn, which keeps their
/// order with no sorting.
pub(crate) fn map_in_order<In: Send, Out: Send, E: Send>(
    threads: NonZeroUsize,
    mut source: impl FnMut() -> Result<Option<In>, E> + Send,
    mut work: impl FnMut(In) -> Out + Clone + Send,
    mut sink: impl FnMut(Out) -> Result<(), E>,
) -> Result<(), E> {
    if threads.get() == 1 {
        while let Some(input) = source()? {
            sink(work(input))?;
        }
        return Ok(());
    }
    thread::scope(|scope| {
        let start_worker = |_| {
            let ((to_worker, inputs), (to_sink, results)) = (bounded(QUEUED), bounded(QUEUED));
            let mut work = work.clone();
            scope.spawn(move || inputs.into_iter().all(|input| to_sink.send(work(input)).is_ok()));
            (to_worker, results)
        };
        let (to_workers, results): (Vec<_>, Vec<_>) =
            (0..threads.get().min(MAX_WORKERS)).map(start_worker).unzip();

        let reader = scope.spawn(move || {
            for to_worker in to_workers.iter().cycle() {
                if source()?.is_none_or(|input| to_worker.send(input).is_err()) {
                    break;
                }
            }
            Ok(())
        });

        let sunk =
            results.iter().cycle().map_while(|results| results.recv().ok()).try_for_each(&mut sink);
        // Hanging up stops the workers, and through them or through the sink's own channels the reader.
        drop((results, sink));
        sunk.and(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(
        threads: usize,
        source_fails_at: u32,
        sink_fails_at: u32,
    ) -> (Vec<u32>, Result<(), &'static str>) {
        let (mut inputs, mut seen) = (0..100, Vec::new());
        let source = move || match inputs.next() {
            Some(input) if input == source_fails_at => Err("source"),
            next => Ok(next),
        };
        let sink = |square| {
            seen.push(square);
            if seen.len() as u32 == sink_fails_at { Err("sink") } else { Ok(()) }
        };
        let outcome =
            map_in_order(threads.try_into().unwrap(), source, |input| input * input, sink);
        (seen, outcome)
    }

    #[test]
    fn results_keep_their_order_and_stop_at_the_first_error() {
        let first = |count: u32| (0..count).map(|input| input * input).collect::<Vec<_>>();
        for threads in [1, 2, 5] {
            assert_eq!(squares(threads, 999, 999), (first(100), Ok(())));
            assert_eq!(squares(threads, 40, 999), (first(40), Err("source")));
            assert_eq!(squares(threads, 999, 7), (first(7), Err("sink")));
        }
    }
}
