//! Commands that start from detections or tracks.
