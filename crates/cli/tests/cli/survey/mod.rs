//! Commands that describe a site and place its cameras.
