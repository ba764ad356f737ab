//! The values in one row.

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    /// No value. A column that is the row's id is stored so too.
    Null,
    /// A whole number. SQLite also stores a whole `REAL` so.
    Integer(i64),
    /// Any other number.
    Real(f64),
    /// Text, which is usually UTF-8.
    Text(&'a [u8]),
    /// Bytes.
    Blob(&'a [u8]),
}

/// The values of `row` in the order of its columns, as far as they are whole.
pub fn values(row: &[u8]) -> impl Iterator<Item = Value<'_>> {
    let mut rest = row;
    let header_bytes = varint(&mut rest).and_then(|len| usize::try_from(len).ok()).unwrap_or(0);
    let mut types = row.get(row.len() - rest.len()..header_bytes).unwrap_or_default();
    let mut bodies = row.get(header_bytes..).unwrap_or_default();
    std::iter::from_fn(move || {
        let serial = varint(&mut types)?;
        let len = match serial {
            0 | 8 | 9 => 0,
            1..=4 => serial,
            5 => 6,
            6 | 7 => 8,
            _ => serial.checked_sub(12)? / 2,
        };
        let body = bodies.split_off(..usize::try_from(len).ok()?)?;
        Some(match serial {
            0 => Value::Null,
            1..=6 => {
                let unused_bits = 64 - 8 * len;
                Value::Integer((number(body) << unused_bits).cast_signed() >> unused_bits)
            }
            7 => Value::Real(f64::from_bits(number(body))),
            8 | 9 => Value::Integer(i64::from(serial == 9)),
            _ if serial % 2 == 0 => Value::Blob(body),
            _ => Value::Text(body),
        })
    })
}

pub(crate) fn number(big_endian: &[u8]) -> u64 {
    big_endian.iter().fold(0, |value, &byte| (value << 8) | u64::from(byte))
}

/// Reads SQLite's variable-length integer: seven bits a byte while the top bit is set, but eight in
/// the ninth.
pub(crate) fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = (value << 7) | u64::from(byte & 0x7F);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some((value << 8) | u64::from(*bytes.split_off_first()?))
}
