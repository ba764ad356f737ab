//! A first-in, first-out queue that keeps its two ends in memory and its middle on disk.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

use super::chunks::Chunks;

/// Every call must be given the same [`Chunks`].
#[derive(Serialize, Deserialize)]
pub(super) struct Spool<T> {
    chunk_len: usize,
    front: VecDeque<T>,
    /// The numbers of the chunks between `front` and `back`.
    middle: Range<u64>,
    back: Vec<T>,
}

impl<T: Pod> Spool<T> {
    /// At most twice `chunk_len` items are in memory.
    pub(super) fn new(chunk_len: usize) -> Self {
        Self { chunk_len, front: VecDeque::new(), middle: 0..0, back: Vec::new() }
    }

    pub(super) fn push(&mut self, item: T, chunks: &mut Chunks) -> io::Result<()> {
        if self.back.len() == self.chunk_len {
            chunks.write(self.middle.end, bytemuck::cast_slice(&self.back))?;
            self.middle.end += 1;
            self.back.clear();
        }
        self.back.push(item);
        Ok(())
    }

    pub(super) fn pop(&mut self, chunks: &mut Chunks) -> io::Result<Option<T>> {
        if self.front.is_empty() {
            match self.middle.next() {
                Some(number) => self.front = self.read(number, chunks)?.into(),
                None => self.front.extend(self.back.drain(..)),
            }
        }
        Ok(self.front.pop_front())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.front.is_empty() && self.middle.is_empty() && self.back.is_empty()
    }

    /// The number of the oldest chunk that is yet to be read.
    pub(super) fn first_chunk(&self) -> u64 {
        self.middle.start
    }

    /// Fails unless the whole middle can be read from `chunks`, which must be durable.
    pub(super) fn check(&self, chunks: &mut Chunks) -> io::Result<()> {
        self.middle.clone().try_for_each(|number| self.read(number, chunks).map(drop))
    }

    fn read(&self, number: u64, chunks: &mut Chunks) -> io::Result<Vec<T>> {
        let mut items = vec![T::zeroed(); self.chunk_len];
        chunks.read(number, bytemuck::cast_slice_mut(&mut items)).map(|()| items)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), ..Config::default() })]

        #[test]
        fn is_a_plain_queue_whose_file_is_no_longer_than_it_ever_was(
            bursts in prop::collection::vec((0..40, 0..40), 1..20),
        ) {
            let (mut spool, mut chunks) = (Spool::new(4), Chunks::scratch(&std::env::temp_dir()));
            let (mut plain, mut items, mut longest) = (VecDeque::new(), 0_u64.., 0);
            for (pushes, pops) in bursts {
                for item in items.by_ref().take(pushes as usize) {
                    spool.push(item, &mut chunks).unwrap();
                    plain.push_back(item);
                }
                longest = longest.max(8 * plain.len() as u64);
                prop_assert!(spool.front.len() + spool.back.len() <= 8);
                prop_assert!(chunks.scratch_bytes() <= longest);
                for _ in 0..pops {
                    prop_assert_eq!(spool.pop(&mut chunks).unwrap(), plain.pop_front());
                }
            }
        }
    }
}
