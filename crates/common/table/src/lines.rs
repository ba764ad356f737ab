//! Lines of UTF-8 from a stream in any supported encoding, in bounded memory.

use std::io::{self, Read};
use std::ops::Range;

use encoding_rs::{Decoder, UTF_8};
use pedway_core::cancel;
use pedway_core::limits::MAX_LINE_BYTES;
use pedway_core::text::sniff_encoding;

const BUFFER_BYTES: usize = 4 * MAX_LINE_BYTES;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LineError {
    #[error("cannot read on: {0}")]
    Io(#[from] io::Error),
    #[error("the line is longer than {MAX_LINE_BYTES} bytes; is this a text table?")]
    TooLong,
}

pub(crate) struct Lines {
    source: Box<dyn Read + Send>,
    /// The decoder of a UTF-16 file. UTF-8 passes unchecked, and is checked only in cells read as
    /// text.
    decoder: Option<Decoder>,
    buffer: Vec<u8>,
    source_ended: bool,
    current: Range<usize>,
    next_start: usize,
    /// The number of the last line taken, counted from 1.
    pub(crate) number: u64,
}

impl Lines {
    pub(crate) fn new(mut source: impl Read + Send + 'static) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(4).read_to_end(&mut start)?;
        let (encoding, bom_bytes) = sniff_encoding(&start);
        let mut lines = Self {
            source: Box::new(io::Cursor::new(start.split_off(bom_bytes)).chain(source)),
            decoder: (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling()),
            buffer: Vec::new(),
            source_ended: false,
            current: 0..0,
            next_start: 0,
            number: 0,
        };
        lines.refill()?;
        Ok(lines)
    }

    /// The whole lines that are buffered and not yet taken.
    pub(crate) fn ahead(&self) -> impl Iterator<Item = &[u8]> {
        let mut start = self.next_start;
        std::iter::from_fn(move || {
            let (end, next_start) = self.line_end(start)?;
            Some(&self.buffer[std::mem::replace(&mut start, next_start)..end])
        })
    }

    #[inline(always)]
    pub(crate) fn current(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// Moves to the next line, and gives false at the end of the stream.
    pub(crate) fn advance(&mut self) -> Result<bool, LineError> {
        self.current = self.next_start..self.next_start;
        self.extend()
    }

    /// Joins the next line to the current one, for a quoted cell that holds a line break.
    pub(crate) fn extend(&mut self) -> Result<bool, LineError> {
        self.number += 1;
        loop {
            let found = self.line_end(self.next_start);
            let end = found.map_or(self.buffer.len(), |(end, _)| end);
            if end - self.current.start > MAX_LINE_BYTES {
                return Err(LineError::TooLong);
            }
            match found {
                Some(found) => (self.current.end, self.next_start) = found,
                None if self.source_ended => return Ok(false),
                None => {
                    self.refill()?;
                    continue;
                }
            }
            return Ok(true);
        }
    }

    /// Where the line at `start` ends and the next begins, if the buffer shows that.
    fn line_end(&self, start: usize) -> Option<(usize, usize)> {
        let filled = self.buffer.len();
        let Some(length) = memchr::memchr2(b'\n', b'\r', &self.buffer[start..]) else {
            return (self.source_ended && start < filled).then_some((filled, filled));
        };
        let end = start + length;
        match self.buffer[end..] {
            [b'\r', b'\n', ..] => Some((end, end + 2)),
            [b'\r'] if !self.source_ended => None,
            _ => Some((end, end + 1)),
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        cancel::checkpoint();
        let used = self.current.start;
        self.buffer.drain(..used);
        self.current = 0..self.current.end - used;
        self.next_start -= used;

        let mut source = self.source.by_ref().take(BUFFER_BYTES as u64);
        let Some(decoder) = &mut self.decoder else {
            self.buffer.reserve(BUFFER_BYTES);
            self.source_ended = source.read_to_end(&mut self.buffer)? < BUFFER_BYTES;
            return Ok(());
        };
        let mut encoded = Vec::with_capacity(BUFFER_BYTES);
        self.source_ended = source.read_to_end(&mut encoded)? < BUFFER_BYTES;
        // Two bytes of UTF-16 give at most three of UTF-8, so all of the input is taken.
        let mut decoded = String::with_capacity(2 * BUFFER_BYTES);
        let _ = decoder.decode_to_string(&encoded, &mut decoded, self.source_ended);
        self.buffer.extend_from_slice(decoded.as_bytes());
        Ok(())
    }
}
