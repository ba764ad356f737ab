//! Pictures of height maps, tracks and sites.
