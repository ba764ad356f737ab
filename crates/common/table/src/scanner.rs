//! Reading back exactly what pedway writes, several times faster than a [`crate::Table`] can.

use pedway_core::Timestamp;

use crate::time;

/// A cursor over text in pedway's own spelling. At anything else a method gives `None`, and the
/// text should be read as a [`crate::Table`].
///
/// ```
/// let mut scanner = pedway_table::Scanner::new(b"7,-12.500000\n");
/// assert_eq!(scanner.integer(), Some(7));
/// assert_eq!(scanner.past(b',').and_then(|next| next.decimal()), Some(-12.5));
/// ```
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Scanner<'a> {
    text: &'a [u8],
    /// The rows of a frame share their time, so it is parsed once.
    last_time: Option<(&'a [u8; 26], Timestamp)>,
}

impl<'a> Scanner<'a> {
    /// Starts at the beginning of `text`.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, last_time: None }
    }

    /// The next byte, if any is left.
    #[inline(always)]
    pub fn peek(&self) -> Option<u8> {
        self.text.first().copied()
    }

    /// Steps over `byte`, which must be next.
    #[inline(always)]
    pub fn past(&mut self, byte: u8) -> Option<&mut Self> {
        let (&next, rest) = self.text.split_first()?;
        self.text = rest;
        (next == byte).then_some(self)
    }

    /// Reads a time as a [`Timestamp`] prints it.
    #[inline(always)]
    pub fn time(&mut self) -> Option<Timestamp> {
        let (cell, rest) = self.text.split_first_chunk::<26>()?;
        self.text = rest;
        if self.last_time.is_none_or(|(last_cell, _)| last_cell != cell) {
            self.last_time = Some((cell, time::parse_canonical(cell)?));
        }
        self.last_time.map(|(_, time)| time)
    }

    /// Reads up to 18 digits, as [`crate::push_integer`] writes them.
    #[inline(always)]
    pub fn integer(&mut self) -> Option<u64> {
        let (mut value, mut digits) = (0u64, 0);
        while let [digit @ b'0'..=b'9', rest @ ..] = self.text {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            (self.text, digits) = (rest, digits + 1);
        }
        (1..=18).contains(&digits).then_some(value)
    }

    /// Reads a number below ten million, as [`crate::push_decimal`] writes it.
    #[inline(always)]
    pub fn decimal(&mut self) -> Option<f64> {
        let is_negative = self.peek()? == b'-';
        self.text = &self.text[usize::from(is_negative)..];
        // Most numbers have no tens, so these are looked for only when the point is not second.
        let tens = if self.text.get(1) == Some(&b'.') { 0 } else { self.tens() };
        let (last_digits, rest) = self.text.split_first_chunk::<8>()?;
        self.text = rest;
        let millionths = tens * 10_000_000 + millionths(*last_digits)?;
        Some(millionths as f64 / [1e6, -1e6][usize::from(is_negative)])
    }

    /// Reads up to six digits, and leaves the last of their run.
    #[inline(always)]
    fn tens(&mut self) -> i64 {
        let mut tens = 0;
        while let [digit @ b'0'..=b'9', b'0'..=b'9', ..] = self.text
            && tens < 100_000
        {
            (tens, self.text) = (tens * 10 + i64::from(digit - b'0'), &self.text[1..]);
        }
        tens
    }

    /// Reads a run of letters, digits and underscores, which may be empty.
    #[inline(always)]
    pub fn word(&mut self) -> Option<&'a str> {
        let length =
            self.text.iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')?;
        let (word, rest) = self.text.split_at(length);
        self.text = rest;
        str::from_utf8(word).ok()
    }
}

/// Parses one digit, a point and six decimals as millionths, with SIMD within a register.
#[inline(always)]
fn millionths(text: [u8; 8]) -> Option<i64> {
    const SHAPE: u64 = u64::from_le_bytes(*b"0.000000");
    /// Takes a digit above 9, or anything but the point in its place, to its byte's top bit.
    const HEADROOM: u64 = 0x7676_7676_7676_7f76;
    let digits = u64::from_le_bytes(text) ^ SHAPE;
    if (digits | digits.wrapping_add(HEADROOM)) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    // The first digit takes the point's place. Neighbours are then joined in twos, fours and eights.
    let digits = (digits & !0xff) | ((digits & 0xff) << 8);
    let twos = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours & 0xffff) * 10_000 + (fours >> 32)).cast_signed())
}
