//! Finds heads in a height map with HA-HOG: histograms of oriented gradients, augmented with
//! histograms of height, scored by a small multilayer perceptron. The `training` feature, which is
//! on by default, adds the module that fits new weights.
//!
//! ```
//! use pedway_core::{DepthImage, Site};
//! use pedway_detect::{Detector, Network};
//! use pedway_sim::{Crowd, RenderOptions, Simulation};
//! use pedway_stitch::Stitcher;
//!
//! let site = Site::glow();
//! let mut simulation = Simulation::new(&site, Crowd::new(&site, 15.0, 1), &RenderOptions::default(), 1)?;
//! let snapshot = simulation.advance().unwrap();
//!
//! let mut stitcher = Stitcher::new(&site)?;
//! let (background, mut map) = (stitcher.bare_floor(), stitcher.blank_map());
//! let mut image = DepthImage::default();
//! for camera in 0..site.cameras.len() {
//!     simulation.rig().render(&snapshot, camera, &mut image);
//!     stitcher.add(camera, &image, &background, &mut map)?;
//! }
//!
//! let mut heads = Vec::new();
//! Detector::new(&site.detect, Network::embedded()).detect(&map, &mut heads);
//! for person in snapshot.truth().filter(|person| site.area.contains(person.x_m, person.y_m)) {
//!     assert!(heads.iter().any(|head| (head.x_m - person.x_m).hypot(head.y_m - person.y_m) < 0.2));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arrays;
mod descriptor;
mod detector;
mod first_layer;
mod layer;
mod network;
mod peaks;
mod perceptron;
mod proposer;
mod sparse;
mod surface;
#[cfg(feature = "training")]
pub mod training;
mod weights_file;

pub use detector::Detector;
pub use network::Network;
pub use weights_file::WeightsError;
