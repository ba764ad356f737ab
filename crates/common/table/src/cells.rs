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

    /// The cells of `line` without their quotes, or no cells if a quote is left open.
    pub(crate) fn cells(self, line: &[u8]) -> Vec<&[u8]> {
        let mut spans = Vec::new();
        match self.split(line, &mut spans) {
            Ok(()) => spans.into_iter().map(|span| unquoted(&line[span])).collect(),
            Err(UnclosedQuote) => Vec::new(),
        }
    }
}

/// Searches 64 bytes at a time: cells are too short for a `memchr` call each to pay.
fn split_unquoted(line: &[u8], separator: u8, spans: &mut Vec<Range<usize>>) {
    let mut start = 0;
    for (block, bytes) in line.chunks(64).enumerate() {
        let mut mask = match_mask(separator, bytes);
        spans.extend((0..mask.count_ones()).map(|_| {
            let end = block * 64 + mask.trailing_zeros() as usize;
            mask &= mask - 1;
            std::mem::replace(&mut start, end + 1)..end
        }));
    }
    spans.push(start..line.len());
}

/// One bit for each of up to 64 `bytes`, set where it is `wanted`.
#[inline(always)]
fn match_mask(wanted: u8, bytes: &[u8]) -> u64 {
    /// Multiplying by this gathers the lowest bit of every byte into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut padded = [!wanted; 64];
    padded[..bytes.len()].copy_from_slice(bytes);
    let mut mask = 0;
    for byte in &mut padded {
        *byte = u8::from(*byte == wanted);
    }
    for (index, word) in padded.as_chunks::<8>().0.iter().enumerate() {
        mask |= u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56 << (8 * index);
    }
    mask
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
#[inline(always)]
pub(crate) fn unquoted(cell: &[u8]) -> &[u8] {
    if let [b'#'..=b'~', .., b'#'..=b'~'] | [b'#'..=b'~'] = cell {
        return cell;
    }
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        plain => plain,
    }
}

/// The text of a cell, with doubled quotes undone. `None` if it is not UTF-8.
pub(crate) fn text(cell: &[u8]) -> Option<Cow<'_, str>> {
    let text = str::from_utf8(unquoted(cell)).ok()?.trim();
    let is_escaped = text.contains('"') && cell.trim_ascii_start().starts_with(b"\"");
    Some(if is_escaped { text.replace("\"\"", "\"").into() } else { text.into() })
}
