//! The site file and the geometry that it describes.

mod geometry;
mod shapes;
mod site_file;
