//! Linking detections into tracks, and smoothing them.
