//! Depth frames to one height map, less the background.
