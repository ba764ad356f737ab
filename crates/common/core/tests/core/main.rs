//! The site file and the geometry that it describes.

mod eight_terms;
mod geometry;
mod shapes;
mod site_file;
