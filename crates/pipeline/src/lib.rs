//! Joins the stages with threads and bounded queues.

pub mod downstream;
