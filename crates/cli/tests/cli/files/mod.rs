//! Commands that describe and convert files.
