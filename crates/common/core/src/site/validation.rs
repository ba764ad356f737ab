//! Checks of single values, which every table of a site shares.

/// A value that parses but cannot be right.
#[derive(Debug)]
pub(super) struct InvalidValue {
    /// The value's dotted key, as in `track.max_gap_secs`.
    pub(super) key: &'static str,
    /// This continues a sentence that starts with the key, and ends with the remedy.
    pub(super) complaint: String,
    pub(super) entry: Option<ArrayEntry>,
}

/// One table of an array such as `[[camera]]`.
#[derive(Debug)]
pub(super) struct ArrayEntry {
    pub(super) array: &'static str,
    pub(super) index: usize,
    pub(super) name: String,
}

impl InvalidValue {
    pub(super) fn within(self, array: &'static str, index: usize, name: &str) -> Self {
        Self { entry: Some(ArrayEntry { array, index, name: name.to_owned() }), ..self }
    }
}

/// Refuses the value of `key` unless `holds`. Write `holds` so that NaN makes it false.
pub(super) fn require(
    holds: bool,
    key: &'static str,
    complaint: impl FnOnce() -> String,
) -> Result<(), InvalidValue> {
    if holds { Ok(()) } else { Err(InvalidValue { key, complaint: complaint(), entry: None }) }
}

pub(super) fn require_within<T: PartialOrd + std::fmt::Display>(
    key: &'static str,
    value: T,
    range: std::ops::RangeInclusive<T>,
) -> Result<(), InvalidValue> {
    require(range.contains(&value), key, || {
        format!("is {value}; give a value from {} to {}", range.start(), range.end())
    })
}
