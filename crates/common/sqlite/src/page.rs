//! One page of a table's B-tree.

use crate::record::{number, varint};

const INTERIOR: u8 = 5;
const LEAF: u8 = 13;

/// The first page starts with the file's header.
pub(crate) const FILE_HEADER_BYTES: usize = 100;

#[derive(Default)]
pub(crate) struct Page {
    /// The usable part, which is empty if the file does not hold the page.
    pub(crate) bytes: Vec<u8>,
    /// The offset of the page's header in `bytes`.
    start: usize,
}

/// A row as it begins on a leaf.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) row_bytes: u64,
    pub(crate) id: u64,
    /// The page from the row's first byte on.
    pub(crate) rest: &'a [u8],
}

impl Page {
    pub(crate) fn new(number: u32, bytes: Vec<u8>) -> Self {
        Self { bytes, start: if number == 1 { FILE_HEADER_BYTES } else { 0 } }
    }

    pub(crate) fn is_leaf(&self) -> bool {
        self.bytes.get(self.start) == Some(&LEAF)
    }

    pub(crate) fn is_interior(&self) -> bool {
        self.bytes.get(self.start) == Some(&INTERIOR)
    }

    /// The rows of a leaf.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Cell<'_>> {
        self.cells(8).filter_map(|mut rest| {
            Some(Cell { row_bytes: varint(&mut rest)?, id: varint(&mut rest)?, rest })
        })
    }

    /// Each child of an interior page, with the greatest row id that it may hold.
    pub(crate) fn children(&self) -> impl Iterator<Item = (u32, u64)> {
        let keyed =
            self.cells(12).filter_map(|mut cell| page_number(&mut cell).zip(varint(&mut cell)));
        keyed.chain([(self.field(8, 4) as u32, u64::MAX)])
    }

    fn field(&self, offset: usize, len: usize) -> u64 {
        self.bytes.get(self.start + offset..self.start + offset + len).map_or(0, number)
    }

    fn cells(&self, header_bytes: usize) -> impl Iterator<Item = &[u8]> {
        (0..self.field(3, 2) as usize).map_while(move |cell| {
            let offset = self.field(header_bytes + 2 * cell, 2) as usize;
            self.bytes.get(offset..).filter(|_| offset > 0)
        })
    }
}

pub(crate) fn page_number(bytes: &mut &[u8]) -> Option<u32> {
    bytes.split_off(..4).map(|four| number(four) as u32)
}
