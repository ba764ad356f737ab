//! Live and final route labels, and occupancy.
