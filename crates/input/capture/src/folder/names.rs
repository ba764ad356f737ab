//! The images of a folder in natural order, in memory that does not grow with the folder.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use super::kinds::stem;
use super::name_clock::NameClock;
use super::series::Selection;
use crate::error::{Result, invalid, unreadable};

/// Names held at once: 18 minutes at 30 Hz. A larger folder is listed again for each batch.
const BATCH: usize = if cfg!(test) { 4 } else { 1 << 15 };

/// The order in which `2` comes before `10`. Only equal names compare equal.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    /// Numbers sort before letters, and by their length without leading zeros first.
    fn pieces(name: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|piece| {
            let digits = &piece[piece.iter().take_while(|&&byte| byte == b'0').count()..];
            if piece[0].is_ascii_digit() { (false, digits.len(), digits) } else { (true, 0, piece) }
        })
    }
    pieces(a).cmp(pieces(b)).then_with(|| a.cmp(b))
}

/// The order of frames, in which an extension counts only between twins.
pub(super) fn frame_order(a: &str, b: &str) -> Ordering {
    natural_order(stem(a), stem(b))
}

pub(super) struct ImageNames {
    folder: PathBuf,
    selection: Selection,
    /// What orders the names ahead of their natural order.
    clock: Option<NameClock>,
    /// The last of all the names.
    last: Box<str>,
    len: u64,
    batch: Vec<Box<str>>,
    /// The number of names in `batch` that were given out.
    given: usize,
    /// The number of names in earlier batches.
    passed: u64,
}

impl ImageNames {
    pub(super) fn list(folder: &Path, selection: Selection) -> Result<Self> {
        let (folder, (clock, last, batch)) = (folder.into(), Default::default());
        let mut names = Self { folder, selection, clock, last, len: 0, batch, given: 0, passed: 0 };
        names.next_batch()?;
        Ok(names)
    }

    /// Starts again, in the order of `clock`.
    pub(super) fn sort_by(&mut self, clock: NameClock) -> Result<()> {
        if self.batch.first().is_none_or(|name| clock.sort_key(name).is_none()) {
            return Ok(());
        }
        (self.clock, self.batch, self.passed) = (Some(clock), Vec::new(), 0);
        self.next_batch()
    }

    /// The first names, until any is given out.
    pub(super) fn first_batch(&self) -> &[Box<str>] {
        &self.batch
    }

    /// The first name and the last, until any is given out.
    pub(super) fn ends(&self) -> [&str; 2] {
        [self.batch.first().unwrap_or(&self.last), &self.last]
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// Two of the first names that would swap if read as decimal numbers, as `5.1` and `5.067` do.
    pub(super) fn ambiguous_pair(&self) -> Option<[&str; 2]> {
        let number = |name: &str| stem(name).parse::<f64>().ok();
        let swaps = |[a, b]: &[&str; 2]| number(a).zip(number(b)).is_some_and(|(a, b)| a > b);
        self.batch.windows(2).map(|pair| [&*pair[0], &*pair[1]]).find(swaps)
    }

    pub(super) fn next(&mut self) -> Result<Option<String>> {
        if self.given == self.batch.len() && self.passed + (self.given as u64) < self.len {
            self.next_batch()?;
        }
        let name = self.batch.get(self.given).map(|name| name.to_string());
        self.given += usize::from(name.is_some());
        Ok(name)
    }

    pub(super) fn rewind(&mut self) {
        if self.passed > 0 {
            self.batch.clear();
        }
        (self.given, self.passed) = (0, 0);
    }

    fn next_batch(&mut self) -> Result<()> {
        self.passed += self.batch.len() as u64;
        let last = self.batch.pop();
        self.batch.clear();
        (self.len, self.given) = (0, 0);
        let clock = self.clock;
        let order = |a: &str, b: &str| {
            let by_time = clock.and_then(|it| it.sort_key(a).partial_cmp(&it.sort_key(b)));
            by_time.unwrap_or(Ordering::Equal).then_with(|| frame_order(a, b))
        };
        for entry in std::fs::read_dir(&self.folder).map_err(unreadable(&self.folder))? {
            let name = entry.map_err(unreadable(&self.folder))?.file_name();
            let Some(name) = name.to_str().filter(|name| self.selection.holds(name)) else {
                continue;
            };
            self.len += 1;
            if self.len == 1 || order(name, &self.last).is_gt() {
                self.last = name.into();
            }
            if last.as_ref().is_none_or(|last| order(name, last).is_gt()) {
                self.batch.push(name.into());
            }
            if self.batch.len() == 2 * BATCH {
                self.batch.select_nth_unstable_by(BATCH, |a, b| order(a, b));
                self.batch.truncate(BATCH);
            }
        }
        self.batch.sort_unstable_by(|a, b| order(a, b));
        self.batch.truncate(BATCH);
        match self.batch.windows(2).find(|pair| stem(&pair[0]) == stem(&pair[1])) {
            Some([a, b]) => {
                Err(invalid(&self.folder, format!("{a} and {b} name one frame; keep one kind")))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_larger_than_a_batch_is_listed_whole_and_in_order_again_and_again() {
        let folder = tempfile::tempdir().unwrap();
        let expected: Vec<String> = (0..23).map(|frame| format!("depth{frame}.png")).collect();
        for name in expected.iter().map(String::as_str).chain(["._depth1.png", "notes.txt"]) {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let all = Selection::of(folder.path(), false, &Default::default()).unwrap();
        let mut names = ImageNames::list(folder.path(), all).unwrap();
        for _ in 0..2 {
            let listed: Vec<String> = std::iter::from_fn(|| names.next().unwrap()).collect();
            assert_eq!(listed, expected);
            names.rewind();
        }
    }
}
