//! Simulated crowds and depth cameras.
