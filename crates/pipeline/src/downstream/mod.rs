//! The stages after detection, and the files that they write.
