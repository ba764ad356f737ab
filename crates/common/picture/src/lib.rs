//! Pictures of height maps, tracks and sites, with no need for a system font.
//!
//! A [`Canvas`] draws in pixels. A [`Plan`] is a canvas laid out as a floor plan, with axes in
//! metres and a legend. [`tracks_picture`] and [`Scene`] are the two plans that pedway draws of
//! people.
//!
//! ```
//! use pedway_core::Site;
//! use pedway_picture::{Trail, tracks_picture};
//!
//! let mut trail = Trail::new(Some(1));
//! trail.points_m = vec![[4.5, 4.0], [3.0, 4.8], [1.3, 6.5]];
//!
//! let mut png = Vec::new();
//! tracks_picture(&Site::glow(), None, &[trail], 1).write_png(&mut png)?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), std::io::Error>(())
//! ```

mod animation;
mod canvas;
mod colour;
mod font;
mod plan;
mod scene;
mod shapes;
mod site;
#[doc(hidden)]
pub mod ticks;
mod tracks;

pub use animation::Animation;
pub use canvas::Canvas;
pub use colour::Colour;
pub use plan::Plan;
pub use scene::{Marker, Scene};
pub use site::Heights;
pub use tracks::{Trail, tracks_picture};
