//! Fuses the depth images of any number of cameras into one metric height map, seen from straight
//! above. A head then has one size everywhere, and a seam cannot show it twice.
//!
//! ```
//! use pedway_core::{DepthImage, Site};
//! use pedway_stitch::Stitcher;
//!
//! let site = Site::glow();
//! let mut stitcher = Stitcher::new(&site)?;
//! let background = stitcher.bare_floor();
//! let mut map = stitcher.blank_map();
//!
//! // The first camera hangs at 4.2 m and sees a flat top 2.5 m away.
//! let image = DepthImage::from_pixels(640, 480, vec![2500; 640 * 480]).unwrap();
//! stitcher.add(0, &image, &background, &mut map)?;
//!
//! let [x_m, y_m, _] = site.cameras[0].position;
//! assert_eq!(map.at(x_m, y_m).height_m(), Some(1.7));
//! # Ok::<(), pedway_stitch::StitchError>(())
//! ```

mod background;
mod history;
mod holes;
mod learner;
mod map;
mod ray_table;
mod stitcher;
mod view;

pub use background::Background;
pub use learner::BackgroundLearner;
pub use map::{Cell, HeightMap};
pub use stitcher::{StitchError, Stitcher};
