//! Commands that make or read depth frames.
