//! The statistics of the paper, and their report.
