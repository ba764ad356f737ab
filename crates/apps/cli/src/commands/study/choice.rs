//! Flags that take one of a few names.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses the name of one of `values`.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().copied().map(name)).map(move |chosen| {
        values.iter().copied().find(|&value| name(value) == chosen).expect("clap checked the name")
    })
}
