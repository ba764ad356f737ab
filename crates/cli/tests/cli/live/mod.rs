//! Commands that work beside running cameras.
