//! The site file and the geometry that it describes.

mod geometry;
mod site_file;
