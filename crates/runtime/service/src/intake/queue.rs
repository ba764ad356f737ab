//! Frame sets that wait for the stages. Under overload this is where they are dropped.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pedway_capture::EncodedSet;

use crate::lock::lock;

/// A set that has waited longer is dropped, so the counts never fall further behind.
const MAX_WAIT: Duration = Duration::from_millis(500);

/// At most this many sets hold their frames, however young they are.
const MAX_FULL_SETS: usize = 64;

/// Past this many dropped sets the oldest are forgotten, and time jumps.
const MAX_SETS: usize = 4096;

/// A set on its way to the stages.
pub(crate) struct QueuedSet {
    pub(crate) set: EncodedSet,
    /// When its last frame arrived.
    pub(crate) arrived: Instant,
    /// A dropped set goes on without its frames, so that frame numbers keep step with time.
    pub(crate) was_dropped: bool,
}

#[derive(Default)]
pub(super) struct SetQueue {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    /// The dropped sets, which are older than all that are `full`.
    dropped: VecDeque<QueuedSet>,
    /// Each with the time at which it was queued.
    full: VecDeque<(QueuedSet, Instant)>,
    forgotten: u64,
    is_closed: bool,
}

impl SetQueue {
    /// Queues a set without ever waiting.
    pub(super) fn push(&self, set: EncodedSet, arrived: Instant) {
        let (mut queue, now) = (lock(&self.queue), Instant::now());
        if !queue.is_closed {
            queue.full.push_back((QueuedSet { set, arrived, was_dropped: false }, now));
            queue.shed(now);
            self.changed.notify_one();
        }
    }

    /// The oldest set, if one comes within `wait`.
    pub(super) fn pop(&self, wait: Duration) -> Option<QueuedSet> {
        let is_idle = |queue: &mut Queue| queue.is_empty() && !queue.is_closed;
        let waited = self.changed.wait_timeout_while(lock(&self.queue), wait, is_idle);
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner).0;
        queue.dropped.pop_front().or_else(|| queue.full.pop_front().map(|(queued, _)| queued))
    }

    /// Takes no more sets. Those that wait can still be popped.
    pub(super) fn close(&self) {
        lock(&self.queue).is_closed = true;
        self.changed.notify_all();
    }

    /// How many sets were dropped without leaving even an empty one.
    pub(super) fn forgotten(&self) -> u64 {
        lock(&self.queue).forgotten
    }

    pub(super) fn is_finished(&self) -> bool {
        let queue = lock(&self.queue);
        queue.is_closed && queue.is_empty()
    }
}

impl Queue {
    fn is_empty(&self) -> bool {
        self.dropped.is_empty() && self.full.is_empty()
    }

    fn shed(&mut self, now: Instant) {
        loop {
            let is_crowded = self.full.len() > MAX_FULL_SETS;
            let must_go = |(_, since): &mut (_, Instant)| is_crowded || now - *since > MAX_WAIT;
            let Some((mut queued, _)) = self.full.pop_front_if(must_go) else { return };
            queued.set.frames.fill(None);
            if self.dropped.len() == MAX_SETS {
                self.dropped.pop_front();
                self.forgotten += 1;
            }
            self.dropped.push_back(QueuedSet { was_dropped: true, ..queued });
        }
    }
}

#[cfg(test)]
mod tests {
    use pedway_core::{DepthImage, Timestamp};

    use super::*;

    fn push(sets: &SetQueue, index: u64) {
        let frames = vec![Some(DepthImage::blank(1, 1).into()); 2];
        sets.push(EncodedSet { index, time: Timestamp::UNTIMED_START, frames }, Instant::now());
    }

    fn drain(sets: &SetQueue) -> Vec<(u64, bool, usize)> {
        let sets = std::iter::from_fn(|| sets.pop(Duration::ZERO));
        sets.map(|it| (it.set.index, it.was_dropped, it.set.frames.iter().flatten().count()))
            .collect()
    }

    #[test]
    fn a_set_that_waits_too_long_loses_all_its_frames_and_keeps_its_place() {
        let sets = SetQueue::default();
        push(&sets, 0);
        std::thread::sleep(MAX_WAIT + Duration::from_millis(10));
        push(&sets, 1);
        assert_eq!(drain(&sets), [(0, true, 0), (1, false, 2)]);
    }

    #[test]
    fn stages_that_never_take_anything_cost_bounded_memory() {
        let sets = SetQueue::default();
        (0..10_000).for_each(|index| push(&sets, index));
        let drained = drain(&sets);
        assert!(drained.len() <= MAX_SETS + MAX_FULL_SETS);
        assert_eq!(drained.len() as u64 + sets.forgotten(), 10_000);
        assert!(drained.iter().filter(|set| set.2 > 0).count() <= MAX_FULL_SETS);
        assert_eq!(drained.last(), Some(&(9_999, false, 2)));
    }
}
