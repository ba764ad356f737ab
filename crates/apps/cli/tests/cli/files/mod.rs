//! Commands that describe and convert files.

mod convert;
mod info;
mod manual;
