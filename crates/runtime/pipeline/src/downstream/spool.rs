//! A first-in, first-out queue that keeps its two ends in memory and its middle on disk.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use bytemuck::Pod;
use pedway_store::files::cannot;

pub(super) struct Spool<T> {
    chunk_len: usize,
    front: Vec<T>,
    /// How much of `front` has been popped.
    popped: usize,
    /// The places in the file of the chunks between `front` and `back`, oldest first.
    middle: VecDeque<u64>,
    back: Vec<T>,
    /// Places whose chunk has been read. Using them again bounds the file by the queue's length.
    vacant: Vec<u64>,
    folder: PathBuf,
    /// Made when first needed. It has no name, so it goes with the process however that ends.
    file: Option<File>,
}

impl<T: Pod> Spool<T> {
    /// At most twice `chunk_len` items are in memory.
    pub(super) fn new(folder: PathBuf, chunk_len: usize) -> Self {
        let (front, middle, back, vacant) = Default::default();
        Self { chunk_len, front, popped: 0, middle, back, vacant, folder, file: None }
    }

    pub(super) fn push(&mut self, item: T) -> io::Result<()> {
        if self.back.len() == self.chunk_len {
            self.spill().map_err(cannot("keep the rows that await a route", &self.folder))?;
        }
        self.back.push(item);
        Ok(())
    }

    pub(super) fn pop(&mut self) -> io::Result<Option<T>> {
        if self.popped == self.front.len() {
            self.refill().map_err(cannot("read back the rows that await a route", &self.folder))?;
        }
        let item = self.front.get(self.popped).copied();
        self.popped += usize::from(item.is_some());
        Ok(item)
    }

    fn spill(&mut self) -> io::Result<()> {
        let chunk: &[u8] = bytemuck::cast_slice(&self.back);
        let place = self.vacant.pop().unwrap_or(self.middle.len() as u64 * chunk.len() as u64);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.folder)?),
        };
        file.seek(SeekFrom::Start(place))?;
        file.write_all(chunk)?;
        self.middle.push_back(place);
        self.back.clear();
        Ok(())
    }

    fn refill(&mut self) -> io::Result<()> {
        self.front.clear();
        self.popped = 0;
        let (Some(file), Some(place)) = (&mut self.file, self.middle.pop_front()) else {
            std::mem::swap(&mut self.front, &mut self.back);
            return Ok(());
        };
        self.front.resize(self.chunk_len, T::zeroed());
        file.seek(SeekFrom::Start(place))?;
        file.read_exact(bytemuck::cast_slice_mut(&mut self.front))?;
        self.vacant.push(place);
        if self.middle.is_empty() {
            self.vacant.clear();
            self.file = None;
        }
        Ok(())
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
            let mut spool = Spool::new(std::env::temp_dir(), 4);
            let (mut plain, mut items, mut longest) = (VecDeque::new(), 0_u64.., 0);
            for (pushes, pops) in bursts {
                for item in items.by_ref().take(pushes as usize) {
                    spool.push(item).unwrap();
                    plain.push_back(item);
                }
                longest = longest.max(8 * plain.len() as u64);
                prop_assert!(spool.front.len() + spool.back.len() <= 8);
                prop_assert!(spool.file.iter().all(|file| file.metadata().unwrap().len() <= longest));
                for _ in 0..pops {
                    prop_assert_eq!(spool.pop().unwrap(), plain.pop_front());
                }
            }
        }
    }
}
