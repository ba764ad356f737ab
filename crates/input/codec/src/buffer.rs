//! Working memory that is kept from frame to frame.

/// A table that any `u16` indexes without a bounds check.
pub(crate) type LookupTable<T> = Box<[T; 1 << 16]>;

pub(crate) fn lookup_table<T: Clone + Default>() -> LookupTable<T> {
    // Built on the heap, as an agent's threads may have small stacks.
    vec![T::default(); 1 << 16].try_into().ok().expect("the lengths agree")
}

/// Empties `buffer` and fills it with `len` zeros, keeping its allocation.
pub(crate) fn zeroed<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) {
    buffer.clear();
    buffer.resize(len, T::default());
}
