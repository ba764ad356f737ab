//! Scoring detections and tracks against truth.
