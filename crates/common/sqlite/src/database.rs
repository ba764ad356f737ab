//! Finding tables and rows in a file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::page::{Cell, FILE_HEADER_BYTES, Page, page_number};
use crate::record::{Value, number, values};

/// The first bytes of every SQLite file.
pub const MAGIC: &[u8] = b"SQLite format 3\0";

/// A longer row counts as damaged. The largest image, in floats, takes a quarter of this.
const MAX_ROW_BYTES: u64 = 256 << 20;

/// Pages visited in search of one row. A sound tree needs under ten; a damaged one may loop.
const MAX_VISITS: usize = 1024;

/// The table that lists the others begins on the first page.
const SCHEMA_ROOT: u32 = 1;

/// An SQLite file that is read row by row.
pub struct Database {
    file: File,
    file_bytes: u64,
    page_bytes: usize,
    /// A page without the bytes that extensions reserve at its end.
    usable_bytes: usize,
    is_cut_short: bool,
    /// The leaf of the last row and its table's root, since the next row is mostly there too.
    leaf: (u32, Page),
    row: Vec<u8>,
    damage: Option<Damage>,
}

/// What kept a search from seeing every row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The file ends before one of its pages.
    CutShort,
    /// The page of this number is no part of a table, and was passed over.
    Page(u32),
    /// The pages refer to each other in a circle.
    Loop,
}

/// One table of a [`Database`].
#[derive(Clone, Debug)]
pub struct Table {
    root: u32,
    definition: String,
}

impl Table {
    /// The names of its columns, in their order. Any constraints follow them as further names.
    pub fn columns(&self) -> Vec<&str> {
        let (_, list) = self.definition.split_once('(').unwrap_or_default();
        let mut depth = 0;
        let parts = list.split(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            c == ',' && depth == 0
        });
        let names = parts.filter_map(|part| part.split_whitespace().next());
        names.map(|name| name.trim_matches(['"', '\'', '`', '[', ']', ')'])).collect()
    }
}

/// Whether the newest rows of the file at `path` are still in its write-ahead log.
pub fn has_unmerged_log(path: &Path) -> bool {
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    std::fs::metadata(log).is_ok_and(|log| log.len() > 0)
}

impl Database {
    /// Reads the header of `file`, and gives `None` if that is damaged.
    pub fn open(mut file: File) -> io::Result<Option<Self>> {
        let (file_bytes, mut header) = (file.metadata()?.len(), [0; FILE_HEADER_BYTES]);
        if file_bytes < header.len() as u64 {
            return Ok(None);
        }
        file.rewind().and_then(|()| file.read_exact(&mut header))?;
        let page_bytes = match number(&header[16..18]) {
            1 => 1 << 16,
            bytes @ 512.. => bytes as usize,
            _ => return Ok(None),
        };
        Ok(Some(Self {
            file,
            file_bytes,
            page_bytes,
            usable_bytes: page_bytes - usize::from(header[20]),
            is_cut_short: number(&header[28..32]) * page_bytes as u64 > file_bytes,
            leaf: Default::default(),
            row: Vec::new(),
            damage: None,
        }))
    }

    /// Whether the file has fewer pages than its header says.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// The row that was found last, for [`values`]. It is empty if it was not whole.
    pub fn row(&self) -> &[u8] {
        &self.row
    }

    /// The first damage that was met since this was last called.
    pub fn take_damage(&mut self) -> Option<Damage> {
        self.damage.take()
    }

    /// Looks a table up by its name.
    pub fn table(&mut self, name: &str) -> io::Result<Option<Table>> {
        let (schema, mut next) = (Table { root: SCHEMA_ROOT, definition: String::new() }, 0);
        while let Some(id) = self.find_row(&schema, next)? {
            use Value::{Integer, Text};
            if let [Text(b"table"), Text(found), _, Integer(root), Text(definition)] =
                values(&self.row).take(5).collect::<Vec<_>>()[..]
                && found == name.as_bytes()
            {
                let definition = String::from_utf8_lossy(definition).into_owned();
                return Ok(Some(Table { root: root as u32, definition }));
            }
            next = id + 1;
        }
        Ok(None)
    }

    /// Finds a table's first row whose id is at least `least`, and gives that id.
    pub fn find_row(&mut self, table: &Table, least: u64) -> io::Result<Option<u64>> {
        let (root, leaf) = std::mem::take(&mut self.leaf);
        let is_near = root == table.root && leaf.rows().next().is_some_and(|row| row.id <= least);
        let (mut kept, mut to_visit) = (is_near.then_some(leaf), vec![table.root]);
        for _ in 0..MAX_VISITS {
            let page = match kept.take() {
                Some(leaf) => leaf,
                None => match to_visit.pop() {
                    Some(number) => self.tree_page(number)?,
                    None => return Ok(None),
                },
            };
            if page.is_interior() {
                let children = page.children().filter(|&(_, last_id)| last_id >= least);
                let first = to_visit.len();
                to_visit.extend(children.map(|(child, _)| child));
                to_visit[first..].reverse();
                continue;
            }
            let wanted = page.rows().find(|row| (least..1 << 63).contains(&row.id));
            if let Some(id) = wanted.map(|row| self.read_row(row).map(|()| row.id)).transpose()? {
                self.leaf = (table.root, page);
                return Ok(Some(id));
            }
        }
        self.damage.get_or_insert(Damage::Loop);
        Ok(None)
    }

    /// Finds the first row of any table from `position` on that `is_wanted`, and gives its
    /// position, which is a page and a row on it.
    ///
    /// The pages that lead to early rows lie late in a file, and are the first to be cut off. If
    /// rows were only appended, the order of the leaves is still that of the rows.
    pub fn scan(&mut self, position: u64, is_wanted: fn(&[u8]) -> bool) -> io::Result<Option<u64>> {
        let (mut first_row, first_page) = (position as u16, (position >> u16::BITS).max(2) as u32);
        for number in first_page..u32::MAX {
            let page = self.page(number)?;
            if page.bytes.is_empty() {
                break;
            } else if !page.is_leaf() {
                continue;
            }
            let rows = (0..=u16::MAX).zip(page.rows()).skip(std::mem::take(&mut first_row).into());
            for (place, row) in rows {
                self.read_row(row)?;
                if is_wanted(&self.row) {
                    return Ok(Some((u64::from(number) << u16::BITS) + u64::from(place)));
                }
            }
        }
        Ok(None)
    }

    fn page(&mut self, number: u32) -> io::Result<Page> {
        let start = u64::from(number.wrapping_sub(1)) * self.page_bytes as u64;
        if start + self.page_bytes as u64 > self.file_bytes {
            self.damage.get_or_insert(Damage::CutShort);
            return Ok(Page::default());
        }
        let mut bytes = vec![0; self.usable_bytes];
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read_exact(&mut bytes)?;
        Ok(Page::new(number, bytes))
    }

    /// A page that should be part of a table. Any other is given as an empty one.
    fn tree_page(&mut self, number: u32) -> io::Result<Page> {
        let page = self.page(number)?;
        if page.is_leaf() || page.is_interior() {
            return Ok(page);
        }
        self.damage.get_or_insert(Damage::Page(number));
        Ok(Page::default())
    }

    /// Joins the start of a row, in its cell, with the rest, on a chain of overflow pages.
    fn read_row(&mut self, Cell { row_bytes, mut rest, .. }: Cell) -> io::Result<()> {
        self.row.clear();
        if row_bytes > MAX_ROW_BYTES.min(self.file_bytes) {
            return Ok(());
        }
        let len = row_bytes as usize;
        let in_cell = rest.split_off(..self.bytes_in_cell(len)).unwrap_or_default();
        self.row.extend_from_slice(in_cell);
        let mut next = page_number(&mut rest);
        while let Some(number) = next.filter(|&number| number != 0 && self.row.len() < len) {
            let page = self.page(number)?;
            let mut bytes = &page.bytes[..];
            next = page_number(&mut bytes);
            self.row.extend_from_slice(bytes);
        }
        self.row.truncate(if self.row.len() < len { 0 } else { len });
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
