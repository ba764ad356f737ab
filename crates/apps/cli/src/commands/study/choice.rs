//! Flags that take one of a few names.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses the name of one of `values`.
pub(super) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    values: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.map(name)).map(move |chosen| {
        values.into_iter().find(|&value| name(value) == chosen).expect("clap checked the name")
    })
}
