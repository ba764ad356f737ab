//! The live service beside a camera grid.
