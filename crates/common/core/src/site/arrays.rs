//! Finds an array that is longer than its key takes. The TOML reader would drop its end in silence.

use toml::Spanned;
use toml::de::DeValue;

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
    kept: &Spanned<DeValue>,
) -> Option<LongArray> {
    let (values, kept): (_, Vec<_>) = match (written.get_ref(), kept.get_ref()) {
        (DeValue::Table(table), kept) => {
            return table.iter().find_map(|(key, value)| {
                first_too_long(key.get_ref(), value, kept.get(&**key.get_ref())?)
            });
        }
        // Its own reader checks this one, and leaves out terms that are 0.
        _ if key == "distortion" => return None,
        (DeValue::Array(values), DeValue::Array(kept)) => (values, kept.iter().collect()),
        // The reader also takes a table as the list of its values, in the order that they are saved.
        (DeValue::Array(values), DeValue::Table(kept)) => {
            let mut in_order: Vec<_> = kept.values().collect();
            in_order.sort_by_key(|value| value.span().start);
            (values, in_order)
        }
        _ => return None,
    };
    if values.len() > kept.len() {
        let (found, wanted) = (values.len(), kept.len());
        let cause = format!(
            "`{key}` has a list of {found} numbers where {wanted} belong; remove the rest, and \
             write decimals with a point"
        );
        return Some(LongArray { start: written.span().start, cause });
    }
    values.iter().zip(kept).find_map(|(value, kept)| first_too_long(key, value, kept))
}
