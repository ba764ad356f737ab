//! Bounds the cost of a step by thinning its input.

/// At most `most` of `items`, evenly spread.
pub(super) fn evenly<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    (0..count).map(move |index| &items[index * items.len() / count])
}
