//! Recordings and frame-set assembly.
