//! Finds an array that is longer than its key takes. The TOML reader would drop its end in silence.

use toml::de::DeValue;
use toml::{Spanned, Value};

/// An array in a site's text with more values than were kept of it.
pub(super) struct LongArray {
    /// The byte at which it starts.
    pub(super) start: usize,
    pub(super) cause: String,
}

/// The first array in `written` that is longer than the same one in `kept`.
pub(super) fn first_too_long(
    key: &str,
    written: &Spanned<DeValue>,
    kept: &Value,
) -> Option<LongArray> {
    match (written.get_ref(), kept) {
        (DeValue::Table(table), _) => table.iter().find_map(|(key, value)| {
            first_too_long(key.get_ref(), value, kept.get(&**key.get_ref())?)
        }),
        // Its own reader checks this one, and leaves out terms that are 0.
        _ if key == "distortion" => None,
        (DeValue::Array(values), Value::Array(kept)) if values.len() > kept.len() => {
            let (found, wanted) = (values.len(), kept.len());
            let cause = format!(
                "`{key}` has a list of {found} numbers where {wanted} belong; remove the rest, and \
                 write decimals with a point"
            );
            Some(LongArray { start: written.span().start, cause })
        }
        (DeValue::Array(values), Value::Array(kept)) => {
            values.iter().zip(kept).find_map(|(value, kept)| first_too_long(key, value, kept))
        }
        _ => None,
    }
}
