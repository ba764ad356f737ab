//! Cutting one line into cells.

use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct UnclosedQuote;

impl Separator {
    /// Puts the span of each cell of `line`, quotes included, into `spans`.
    pub(crate) fn split(
        self,
        line: &[u8],
        spans: &mut Vec<Range<usize>>,
    ) -> Result<(), UnclosedQuote> {
        spans.clear();
        match self {
            Self::Byte(byte) if memchr::memchr(b'"', line).is_none() => {
                split_unquoted(line, byte, spans);
                Ok(())
            }
            Self::Byte(byte) => split_quoted(line, |other| other == byte, spans),
            Self::Blanks => {
                split_quoted(line, |byte| matches!(byte, b' ' | b'\t'), spans)?;
                spans.retain(|span| !span.is_empty());
                Ok(())
            }
        }
    }

    /// The bare cells of `line`; none if a quote is left open.
    pub(crate) fn cells(self, line: &[u8]) -> Vec<&[u8]> {
        let mut spans = Vec::new();
        match self.split(line, &mut spans) {
            Ok(()) => spans.into_iter().map(|span| bare(&line[span])).collect(),
            Err(UnclosedQuote) => Vec::new(),
        }
    }
}

/// Eight bytes at a time: cells are too short for a `memchr` call each to pay.
fn split_unquoted(line: &[u8], separator: u8, spans: &mut Vec<Range<usize>>) {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let (words, rest) = line.as_chunks::<8>();
    let mut start = 0;
    let mut cut = |end: usize| spans.push(std::mem::replace(&mut start, end + 1)..end);
    for (index, word) in words.iter().enumerate() {
        let differences = u64::from_le_bytes(*word) ^ u64::from_ne_bytes([separator; 8]);
        // The top bit of each byte that is zero.
        let mut hits = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
        while hits != 0 {
            cut(index * 8 + hits.trailing_zeros() as usize / 8);
            hits &= hits - 1;
        }
    }
    (line.len() - rest.len()..line.len()).filter(|&at| line[at] == separator).for_each(&mut cut);
    cut(line.len());
}

fn split_quoted(
    line: &[u8],
    separates: impl Fn(u8) -> bool,
    spans: &mut Vec<Range<usize>>,
) -> Result<(), UnclosedQuote> {
    let (mut start, mut in_quotes) = (0, false);
    for (at, &byte) in line.iter().enumerate() {
        if byte == b'"' {
            // A quote within a cell that does not begin with one, as in 5'11", is only a character.
            in_quotes ^= line[start..].trim_ascii_start().starts_with(b"\"");
        } else if !in_quotes && separates(byte) {
            spans.push(std::mem::replace(&mut start, at + 1)..at);
        }
    }
    spans.push(start..line.len());
    if in_quotes { Err(UnclosedQuote) } else { Ok(()) }
}

/// A cell without the blanks and quotes round it.
#[inline]
pub(crate) fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        plain => plain,
    }
}

/// The text of a cell, with doubled quotes undone. `None` if it is not UTF-8.
pub(crate) fn text(cell: &[u8]) -> Option<Cow<'_, str>> {
    let text = str::from_utf8(bare(cell)).ok()?.trim();
    let is_escaped = text.contains('"') && cell.trim_ascii_start().starts_with(b"\"");
    Some(if is_escaped { text.replace("\"\"", "\"").into() } else { text.into() })
}
