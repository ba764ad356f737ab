//! Parsing a large, plain CSV on several threads.
//!
//! This is only a shortcut. At the first quote, error or anything else unusual it stops, and one
//! [`Reader`] goes on from there with the exact line numbers and all that earlier rows settled.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::sync::mpsc::sync_channel;
use std::thread;

use pedway_core::cancel;
use pedway_core::limits::MAX_LINE_BYTES;
use pedway_table::Scanner;

use crate::{CSV_HEADER, Input, Reader, Row};

const PIECE_BYTES: usize = 1 << 20;

/// The one thread that takes the rows keeps up with about this many that parse them.
const MAX_THREADS: usize = 4;

/// How far the shortcut got.
pub(crate) enum Outcome {
    Done,
    /// After this many rows were taken. `visit` may have refused the next, and then says why.
    Stopped(u64, Option<String>),
}

/// The rows of one piece, each with the end of its route in `routes`.
struct Batch {
    rows: Vec<(Row<'static>, usize)>,
    routes: String,
}

impl Batch {
    fn new() -> Self {
        Self { rows: Vec::with_capacity(PIECE_BYTES / 80), routes: String::new() }
    }

    #[inline(always)]
    fn push(&mut self, row: Row) {
        self.routes.push_str(row.route);
        self.rows.push((row.without_route(), self.routes.len()));
    }
}

struct Pieces<'a> {
    file: Input<'a>,
    header: Vec<u8>,
    /// Whether its columns mean what they do in pedway's own files.
    is_as_named: bool,
    count: usize,
}

/// Gives `visit` the first rows of the file that `reader` has opened, in order, or all of them.
pub(crate) fn visit(
    file: Input,
    reader: &Reader,
    visit: &mut impl FnMut(&Row) -> Result<(), String>,
) -> Outcome {
    let threads = thread::available_parallelism().map_or(1, |count| count.get().min(MAX_THREADS));
    let Some(pieces) = &Pieces::of(file, reader) else { return Outcome::Stopped(0, None) };
    thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, receiver) = sync_channel(4);
            let mut own = (first..pieces.count).step_by(threads);
            scope.spawn(move || own.try_for_each(|index| sender.send(pieces.parse(index)?).ok()));
            receiver
        };
        let (receivers, mut taken): (Vec<_>, _) = ((0..threads).map(start).collect(), 0);
        for receiver in receivers.iter().cycle().take(pieces.count) {
            let Ok(Batch { rows, routes }) = receiver.recv() else {
                return Outcome::Stopped(taken, None);
            };
            cancel::checkpoint();
            // With a shorter lifetime, the rows can take their routes without being copied.
            let (mut rows, mut route_start): (Vec<(Row, usize)>, _) = (rows, 0);
            for (row, route_end) in &mut rows {
                row.route = &routes[route_start..*route_end];
                if let Err(cause) = visit(row) {
                    return Outcome::Stopped(taken, Some(cause));
                }
                (route_start, taken) = (*route_end, taken + 1);
            }
        }
        Outcome::Done
    })
}

impl<'a> Pieces<'a> {
    /// For a large file whose first line is a header of names and commas.
    fn of(file: Input<'a>, reader: &Reader) -> Option<Self> {
        let metadata = file.path.metadata().ok().filter(|_| reader.can_be_divided())?;
        let count = usize::try_from(metadata.len().div_ceil(PIECE_BYTES as u64)).ok();
        let (count, mut header) = (count.filter(|&count| count > 1)?, Vec::new());
        let start = File::open(file.path).ok()?.take(MAX_LINE_BYTES as u64);
        BufReader::new(start).read_until(b'\n', &mut header).ok()?;
        let names = header.strip_suffix(b"\r\n").or(header.strip_suffix(b"\n"))?;
        let is_plain =
            names.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_,".contains(byte));
        let is_header = Reader::of_part(Cursor::new(header.clone()), file).is_ok();
        let is_as_named = file.columns.is_empty() && reader.is_in_metres();
        (is_plain && is_header).then_some(Self { file, header, is_as_named, count })
    }

    /// A piece runs from the first line break in its bytes to the first in the next piece's.
    fn parse(&self, index: usize) -> Option<Batch> {
        const READ_BYTES: usize = PIECE_BYTES + MAX_LINE_BYTES;
        let (mut file, mut bytes) =
            (File::open(self.file.path).ok()?, Vec::with_capacity(READ_BYTES));
        file.seek(SeekFrom::Start(index as u64 * PIECE_BYTES as u64)).ok()?;
        file.take(READ_BYTES as u64).read_to_end(&mut bytes).ok()?;
        let after_break = |from: usize| {
            let found = bytes.get(from..).and_then(|rest| memchr::memchr(b'\n', rest));
            found.map(|at| from + at + 1).or((bytes.len() < READ_BYTES).then_some(bytes.len()))
        };
        let (start, end) = (after_break(0)?, after_break(PIECE_BYTES)?);
        bytes.truncate(end);
        self.scan(&bytes[start..]).or_else(|| self.read(bytes, start))
    }

    /// Lines exactly as pedway writes them.
    fn scan(&self, lines: &[u8]) -> Option<Batch> {
        let names = self.header.strip_suffix(b"\n").filter(|_| self.is_as_named)?;
        let is_whole = match CSV_HEADER.as_bytes().strip_prefix(names)? {
            [] => true,
            lacking if lacking.starts_with(b",frame,") => false,
            _ => return None,
        };
        let (mut text, mut batch) = (Scanner::new(lines), Batch::new());
        while text.peek().is_some() {
            batch.push(Row::scan_csv(&mut text, is_whole)?);
        }
        Some(batch)
    }

    /// Any lines from `start` on. A quote could hide a line break, and so the piece's true bounds.
    fn read(&self, bytes: Vec<u8>, start: usize) -> Option<Batch> {
        if memchr::memchr(b'"', &bytes).is_some() {
            return None;
        }
        let mut lines = Cursor::new(bytes);
        lines.set_position(start as u64);
        let text = Cursor::new(self.header.clone()).chain(lines);
        let mut reader = Reader::of_part(text, self.file).ok()?;
        let mut batch = Batch::new();
        while let Some(row) = reader.next_row().ok()? {
            batch.push(row);
        }
        Some(batch)
    }
}
