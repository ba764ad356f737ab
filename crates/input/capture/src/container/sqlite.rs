//! Reading the two tables of a ROS 2 `.db3` bag.
//!
//! Walking a table's B-tree in row order is a small part of the SQLite file format. Doing it here
//! spares the build of SQLite, and reads files that were cut short, which SQLite refuses.

use std::path::Path;

use super::entry::{Container, Entry, Sink};
use super::input::{Input, MAX_RECORD_BYTES};
use crate::bytes::Bytes;
use crate::error::{CaptureError, Result};

const INTERIOR_PAGE: u8 = 5;
const LEAF_PAGE: u8 = 13;

/// The first page starts with the file's header.
const FILE_HEADER_BYTES: usize = 100;

/// Pages visited in search of one row. A sound tree needs under ten; a damaged one may loop.
const MAX_VISITS: usize = 1024;

pub(super) struct Database {
    input: Input,
    page_bytes: usize,
    /// A page without the bytes that extensions reserve at its end.
    usable_bytes: usize,
    topics_root: u32,
    messages_root: u32,
    /// Whether the file has fewer pages than its header says.
    is_cut_short: bool,
    /// The row that was found last.
    row: Vec<u8>,
}

impl Database {
    pub(super) fn open(mut input: Input, path: &Path) -> Result<Self> {
        let (page_bytes, reserved) = match *input.read(16, 5)? {
            [0, 1, _, _, reserved] => (1 << 16, reserved),
            [high, low, _, _, reserved] => (usize::from(u16::from_be_bytes([high, low])), reserved),
            _ => (0, 0),
        };
        if page_bytes < 512 {
            return Err(CaptureError::Damaged {
                path: path.to_owned(),
                cause: "has a damaged SQLite header".into(),
            });
        }
        if path.with_extension("db3-wal").metadata().is_ok_and(|log| log.len() > 0) {
            input.warn(
                "its end is still in the -wal file; open it once with `sqlite3` to merge them",
            );
        }
        let usable_bytes = page_bytes - usize::from(reserved);
        let is_cut_short = number(input.read(28, 4)?) * page_bytes as u64 > input.len();
        let mut database = Self {
            input,
            page_bytes,
            usable_bytes,
            topics_root: 0,
            messages_root: 0,
            is_cut_short,
            row: vec![],
        };
        let mut next = 0;
        while let Some(id) = database.find_row(1, next)? {
            match columns(&database.row) {
                Some([b"table", b"topics", _, root]) => database.topics_root = number(root) as u32,
                Some([b"table", b"messages", _, root]) => {
                    database.messages_root = number(root) as u32
                }
                _ => {}
            }
            next = id + 1;
        }
        if database.topics_root == 0 || database.messages_root == 0 {
            return Err(database.input.not_a_recording("is an SQLite file, but not a ROS 2 bag"));
        }
        Ok(database)
    }

    /// The usable part of a page, or nothing if the file does not hold it.
    fn page(&mut self, number: u32) -> Result<&[u8]> {
        let start = u64::from(number.wrapping_sub(1)) * self.page_bytes as u64;
        if !self.input.holds(start, self.page_bytes as u64) {
            self.input.warn_of_early_end();
            return Ok(&[]);
        }
        self.input.read(start, self.usable_bytes as u64)
    }

    /// Fills `self.row` with a table's first row whose id is at least `least`, and gives that id.
    /// A row that is not whole is left empty.
    fn find_row(&mut self, root: u32, least: u64) -> Result<Option<u64>> {
        let mut to_visit = vec![root];
        for _ in 0..MAX_VISITS {
            let Some(number) = to_visit.pop() else { return Ok(None) };
            let bytes = self.page(number)?.to_vec();
            let page =
                Page { bytes: &bytes, start: if number == 1 { FILE_HEADER_BYTES } else { 0 } };
            match bytes.get(page.start) {
                Some(&INTERIOR_PAGE) => {
                    let children = page.children().filter(|&(_, last_id)| last_id >= least);
                    let first = to_visit.len();
                    to_visit.extend(children.map(|(child, _)| child));
                    to_visit[first..].reverse();
                }
                Some(&LEAF_PAGE) => {
                    if let Some((len, id, cell)) =
                        page.rows().find(|row| (least..1 << 63).contains(&row.1))
                    {
                        self.read_row(len, cell)?;
                        return Ok(Some(id));
                    }
                }
                Some(_) => self.input.warn(format_args!("page {number} is damaged and is skipped")),
                None => {}
            }
        }
        self.input.warn("is damaged; the rest is skipped");
        Ok(None)
    }

    /// Fills `self.row` with the first message from `position` on, which is a page and a row on it,
    /// and gives its position.
    ///
    /// The pages that lead to early rows lie late in the file, and are the first to be cut off.
    /// A recorder only appends, so the order of the leaves is that of the rows.
    fn scan_for_message(&mut self, position: u64) -> Result<Option<u64>> {
        let (mut first_row, first_page) = (position as u16, (position >> u16::BITS).max(2) as u32);
        for number in first_page..u32::MAX {
            let bytes = match self.page(number)? {
                [] => break,
                bytes @ [LEAF_PAGE, ..] => bytes.to_vec(),
                _ => continue,
            };
            let rows = (0..=u16::MAX).zip(Page { bytes: &bytes, start: 0 }.rows());
            let mut rows = rows.skip(std::mem::take(&mut first_row).into());
            if let Some((row, (len, _, cell))) = rows.find(|(_, (.., cell))| is_message(cell.0)) {
                self.read_row(len, cell)?;
                return Ok(Some((u64::from(number) << u16::BITS) + u64::from(row)));
            }
        }
        Ok(None)
    }

    /// Joins the start of a row, in its cell, with the rest, on a chain of overflow pages.
    fn read_row(&mut self, len: u64, mut cell: Bytes) -> Result<()> {
        let mut row = std::mem::take(&mut self.row);
        row.clear();
        if len <= MAX_RECORD_BYTES.min(self.input.len()) {
            let len = len as usize;
            row.extend(cell.take(self.bytes_in_cell(len)).unwrap_or_default());
            let mut next = page_number(&mut cell);
            while let Some(number) = next.filter(|&number| number != 0 && row.len() < len) {
                let mut page = Bytes(self.page(number)?);
                next = page_number(&mut page);
                row.extend(page.0);
            }
            row.truncate(if row.len() < len { 0 } else { len });
        }
        self.row = row;
        Ok(())
    }

    /// SQLite's rule for how much of a row stays on its leaf.
    fn bytes_in_cell(&self, len: usize) -> usize {
        let (least, most) = ((self.usable_bytes - 12) * 32 / 255 - 23, self.usable_bytes - 35);
        if len <= most {
            return len;
        }
        let with_full_pages = least + (len - least) % (self.usable_bytes - 4);
        if with_full_pages <= most { with_full_pages } else { least }
    }
}

impl Container for Database {
    fn read_index(&mut self, sink: Sink) -> Result<()> {
        let mut next = 0;
        while let Some(id) = self.find_row(self.topics_root, next)? {
            let texts = columns(&self.row).map(|columns| columns.map(str::from_utf8));
            if let Some([_, Ok(name), Ok(message_type), _]) = texts {
                sink(Entry::Topic { id: id as u32, name, message_type, is_cdr: true });
            }
            next = id + 1;
        }
        Ok(())
    }

    fn read_block(&mut self, position: u64, sink: Sink) -> Result<Option<u64>> {
        let found = match self.is_cut_short {
            true => self.scan_for_message(position)?,
            false => self.find_row(self.messages_root, position)?,
        };
        let Some(found) = found else { return Ok(None) };
        if let Some([_, topic, time, data]) = columns(&self.row) {
            let (topic, logged_ns) = (number(topic) as u32, number(time));
            sink(Entry::Message { topic, sequence: 0, logged_ns, data });
        } else if !self.is_cut_short {
            self.input.warn(format_args!("message {found} is damaged and is skipped"));
        }
        Ok(Some(found + 1))
    }
}

#[derive(Clone, Copy)]
struct Page<'a> {
    bytes: &'a [u8],
    /// The offset of the page's header in `bytes`.
    start: usize,
}

impl<'a> Page<'a> {
    fn field(self, offset: usize, len: usize) -> u64 {
        self.bytes.get(self.start + offset..self.start + offset + len).map_or(0, number)
    }

    fn cells(self, header_bytes: usize) -> impl Iterator<Item = Bytes<'a>> {
        (0..self.field(3, 2) as usize).map_while(move |cell| {
            let offset = self.field(header_bytes + 2 * cell, 2) as usize;
            self.bytes.get(offset..).filter(|_| offset > 0).map(Bytes)
        })
    }

    /// The length, the id and the start of each row on a leaf.
    fn rows(self) -> impl Iterator<Item = (u64, u64, Bytes<'a>)> {
        self.cells(8).filter_map(|mut cell| Some((varint(&mut cell)?, varint(&mut cell)?, cell)))
    }

    /// Each child page, with the greatest row id that it may hold.
    fn children(self) -> impl Iterator<Item = (u32, u64)> {
        let keyed =
            self.cells(12).filter_map(|mut cell| page_number(&mut cell).zip(varint(&mut cell)));
        keyed.chain([(self.field(8, 4) as u32, u64::MAX)])
    }
}

/// Whether a row starts as one of `messages` does: with its id, two integers and a blob.
fn is_message(row: &[u8]) -> bool {
    let mut header = Bytes(row);
    let types: [_; 5] = std::array::from_fn(|_| varint(&mut header));
    matches!(types, [_, Some(0), Some(1..=9), Some(1..=9), Some(blob @ 12..)] if blob % 2 == 0)
}

/// The first four values of a row, each as its bytes.
fn columns(row: &[u8]) -> Option<[&[u8]; 4]> {
    let mut types = Bytes(row);
    let mut values = Bytes(row.get(usize::try_from(varint(&mut types)?).ok()?..)?);
    let mut next = || match varint(&mut types)? {
        0 | 8 => Some(&[][..]),
        9 => Some(&[1][..]),
        len @ 1..=4 => values.take(len as usize),
        5 => values.take(6),
        6 | 7 => values.take(8),
        serial => values.take(usize::try_from(serial.checked_sub(12)? / 2).ok()?),
    };
    Some([next()?, next()?, next()?, next()?])
}

fn number(big_endian: &[u8]) -> u64 {
    big_endian.iter().fold(0, |value, &byte| (value << 8) | u64::from(byte))
}

fn page_number(bytes: &mut Bytes) -> Option<u32> {
    bytes.array().map(u32::from_be_bytes)
}

/// Reads SQLite's variable-length integer: seven bits a byte while the top bit is set, but eight in
/// the ninth.
fn varint(bytes: &mut Bytes) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = bytes.u8()?;
        value = (value << 7) | u64::from(byte & 0x7F);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some((value << 8) | u64::from(bytes.u8()?))
}
