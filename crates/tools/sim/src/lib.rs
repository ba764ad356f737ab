//! Simulated crowds, and the depth images that a site's cameras would take of them.
//!
//! ```
//! use pedway_core::{DepthImage, Site};
//! use pedway_sim::{Crowd, Look, Simulation};
//!
//! let site = Site::glow();
//! let crowd = Crowd::new(&site, 15.0, 7);
//! let mut simulation = Simulation::new(&site, crowd, &Look::default(), 7)?;
//!
//! let moment = simulation.advance().expect("a generated crowd never ends");
//! let mut image = DepthImage::default();
//! simulation.rig().photograph(&moment, 0, &mut image);
//! assert_eq!(image.width(), 640);
//! assert!(moment.truth().any(|head| site.area.contains(head.x_m, head.y_m)));
//! # Ok::<(), pedway_core::MissingIntrinsics>(())
//! ```

mod body;
mod camera;
mod crowd;
mod dice;
mod gear;
mod kind;
mod layout;
mod motion;
mod noise;
mod recorded;
mod scenery;
mod sensor;
mod simulation;
mod solid;
mod studio;

pub use crowd::Crowd;
pub use kind::{Cast, Kind, UnknownName};
pub use layout::{routes_out_of_reach, true_routes};
pub use motion::{Motion, Walker};
pub use recorded::{Placement, RecordedMotion, Sighting};
pub use sensor::SensorType;
pub use simulation::{Look, Moment, Rig, Simulation, TrueHead};
pub use studio::{Studio, Variety};
