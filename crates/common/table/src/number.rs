//! Numbers with a decimal point or a decimal comma.

use crate::cells::Separator;

const NOT_A_NUMBER: &str = "is not a finite number; correct it, or remove the row";
const AMBIGUOUS: &str = "could hold a decimal mark or a thousands separator; save numbers with a \
                         decimal point and no grouping";

/// Which marks are decimal in a number such as `1,234`, where they could also group thousands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    /// Infers the marks from those numbers in `rows` that can be read in only one way.
    /// `expects_thousands` says that values of 1000 and more are usual.
    pub(crate) fn of(rows: &[&[u8]], separator: Separator, expects_thousands: bool) -> Self {
        // Between commas a comma can only stand within quotes.
        if separator == Separator::Byte(b',') && !rows.iter().any(|row| row.contains(&b'"')) {
            return Self { point: true, comma: false };
        }
        let cells = rows.iter().flat_map(|row| separator.cells(row));
        let clear: Vec<&[u8]> = cells.filter(|c| is_number(c) && !may_be_grouped(c)).collect();
        let [point, comma] = [b'.', b','].map(|mark| clear.iter().any(|c| c.contains(&mark)));
        // Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
        let prefers_comma = separator == Separator::Byte(b';');
        Self {
            point: point || !(comma || (prefers_comma && expects_thousands)),
            comma: !point && (comma || prefers_comma),
        }
    }

    #[inline]
    pub(crate) fn number(self, cell: &[u8]) -> Result<f64, &'static str> {
        if self.point
            && let Some(value) = short_decimal(cell)
        {
            return Ok(value);
        }
        let is_decimal = if cell.contains(&b',') { self.comma } else { self.point };
        if !is_decimal && may_be_grouped(cell) {
            return Err(AMBIGUOUS);
        }
        any_decimal(cell).ok_or(NOT_A_NUMBER)
    }
}

/// Parses a whole number. It also takes `7.0`, which is how pandas writes a column of whole numbers
/// that once held a gap.
#[inline]
pub(crate) fn integer(cell: &[u8]) -> Result<i64, &'static str> {
    const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
    if (1..=18).contains(&cell.len()) && cell.iter().all(u8::is_ascii_digit) {
        return Ok(cell.iter().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')));
    }
    if let Some(value) = str::from_utf8(cell).ok().and_then(|text| text.parse().ok()) {
        return Ok(value);
    }
    if may_be_grouped(cell) {
        return Err(AMBIGUOUS);
    }
    // A spreadsheet shortens a long id to 1.23457E+11, and its last digits are gone.
    let mantissa_bytes = cell.iter().position(|byte| matches!(byte, b'e' | b'E'));
    let is_rounded =
        |value: f64| mantissa_bytes.is_some_and(|n| value.abs() >= 10f64.powi(n as i32 - 1));
    any_decimal(cell)
        .filter(|&value| value.fract() == 0.0 && value.abs() < LARGEST_EXACT && !is_rounded(value))
        .map(|value| value as i64)
        .ok_or("is not an exact whole number; correct it, or remove the row")
}

pub(crate) fn is_number(cell: &[u8]) -> bool {
    any_decimal(cell).is_some()
}

/// Whether a cell is one of the ways in which programs write that there is no value.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    const WORDS: [&[u8]; 6] = [b"nan", b"na", b"n/a", b"#n/a", b"null", b"none"];
    cell.is_empty() || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Parses a short decimal quickly. Up to 15 digits and a power of ten are both exact in an `f64`,
/// so their quotient is rounded correctly.
#[inline]
fn short_decimal(cell: &[u8]) -> Option<f64> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let (sign, unsigned) = cell.strip_prefix(b"-").map_or((1.0, cell), |rest| (-1.0, rest));
    if unsigned.len() > POWERS.len() || !unsigned.last()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut decimals) = (0i64, 0);
    for (at, &byte) in unsigned.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' if decimals == 0 => decimals = unsigned.len() - at - 1,
            _ => return None,
        }
    }
    Some(sign * digits as f64 / POWERS[decimals])
}

pub(crate) fn any_decimal(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?.trim();
    let parsed = text.parse().or_else(|_| text.replace(',', ".").replace('\u{2212}', "-").parse());
    parsed.ok().filter(|value: &f64| value.is_finite())
}

/// Whether the mark could separate thousands: one to three digits precede it, and exactly three
/// follow.
fn may_be_grouped(cell: &[u8]) -> bool {
    let first_digit = cell.iter().position(u8::is_ascii_digit).unwrap_or(0);
    match &cell[first_digit..] {
        [b'1'..=b'9', more @ .., b'.' | b',', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] => {
            more.len() <= 2 && more.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    }
}
