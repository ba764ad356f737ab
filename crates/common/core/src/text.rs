//! Decoding of small text files, whichever editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Text that is neither UTF-8 nor UTF-16.
#[derive(Debug, thiserror::Error)]
#[error("line {line} is neither UTF-8 nor UTF-16; save the file as UTF-8")]
pub struct UnknownEncoding {
    line: usize,
}

/// The encoding that the first bytes of a file show, and the length of its byte-order mark.
pub fn sniff_encoding(start: &[u8]) -> (&'static Encoding, usize) {
    // Without a mark, UTF-16 shows by the zero half of its first ASCII characters.
    Encoding::for_bom(start).unwrap_or(match start {
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, UnknownEncoding> {
    let (encoding, mark_bytes) = sniff_encoding(bytes);
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark_bytes..]);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if malformed {
        let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER));
        return Err(UnknownEncoding { line: line.unwrap_or(0) + 1 });
    }
    Ok(text)
}
