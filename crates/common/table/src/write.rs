//! Cells for the CSV files that pedway writes.

use std::borrow::Cow;
use std::io::Write;

use crate::number;

/// A name as one CSV cell that a spreadsheet will not run as a formula or turn into a date.
///
/// ```
/// assert_eq!(pedway_table::text_cell("A"), "A");
/// assert_eq!(pedway_table::text_cell("1-2"), "'1-2");
/// assert_eq!(pedway_table::text_cell("=left, upper"), "\"'=left, upper\"");
/// ```
pub fn text_cell(name: &str) -> Cow<'_, str> {
    let text: Cow<str> =
        if needs_apostrophe(name) { format!("'{name}").into() } else { name.into() };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) || text.starts_with('#') {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

/// The name that [`text_cell`] was given, from the cell without its quotes.
#[doc(hidden)]
pub fn text_of_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| needs_apostrophe(name)).unwrap_or(cell)
}

/// Whether a spreadsheet would alter a name. One that starts with an apostrophe of its own is
/// judged without it, so that reading gives every name back.
pub(crate) fn needs_apostrophe(name: &str) -> bool {
    let name = name.trim_start_matches(|c: char| c == '\'' || c.is_whitespace()).trim_end();
    match name.as_bytes() {
        [] => false,
        [b'=' | b'+' | b'-' | b'@', ..] => true,
        // A short whole number comes back as it was. `007`, `1-2` and `1e3` do not.
        [b'0'] => false,
        digits @ [b'1'..=b'9', ..]
            if digits.len() < 12 && digits.iter().all(u8::is_ascii_digit) =>
        {
            false
        }
        figure @ [b'0'..=b'9' | b'.', ..] => {
            figure.iter().all(|byte| byte.is_ascii_digit() || b"-+/.:,eE% ".contains(byte))
        }
        word => {
            number::is_missing(word)
                || ["true", "false"].iter().any(|it| name.eq_ignore_ascii_case(it))
        }
    }
}

/// Appends `value` rounded to six decimals, several times faster than `{:.6}`, and never as `-0`.
#[doc(hidden)]
pub fn push_decimal(line: &mut Vec<u8>, value: f64) {
    const MILLION: u64 = 1_000_000;
    let millionths = (value.abs() * 1e6).round();
    if !(0.0..1e15).contains(&millionths) {
        write!(line, "{value:.6}").expect("a Vec takes every write");
        return;
    }
    let millionths = millionths as u64;
    if value < 0.0 && millionths > 0 {
        line.push(b'-');
    }
    push_integer(line, millionths / MILLION);
    // The leading 1 keeps the zeros of the fraction, and then gives its place to the point.
    let point = line.len();
    push_integer(line, MILLION + millionths % MILLION);
    line[point] = b'.';
}

/// Appends `value` in decimal.
#[doc(hidden)]
pub fn push_integer(line: &mut Vec<u8>, value: u64) {
    line.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}
