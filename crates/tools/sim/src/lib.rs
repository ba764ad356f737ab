//! Simulated crowds, and the depth images that a site's cameras would take of them.
//!
//! ```
//! use pedway_core::{DepthImage, Site};
//! use pedway_sim::{Crowd, RenderOptions, Simulation};
//!
//! let site = Site::glow();
//! let crowd = Crowd::new(&site, 15.0, 7);
//! let mut simulation = Simulation::new(&site, crowd, &RenderOptions::default(), 7)?;
//!
//! let snapshot = simulation.advance().expect("a generated crowd never ends");
//! let mut image = DepthImage::default();
//! simulation.rig().render(&snapshot, 0, &mut image);
//! assert_eq!(image.width(), 640);
//! assert!(snapshot.truth().any(|head| site.area.contains(head.x_m, head.y_m)));
//! # Ok::<(), pedway_core::MissingIntrinsics>(())
//! ```

mod accessories;
mod arms;
mod body;
mod camera;
mod clothing;
mod crowd;
mod doors;
mod head;
mod kind;
mod layout;
mod limb;
mod motion;
mod noise;
mod optics;
mod proportions;
mod random_site;
mod recorded;
mod rng;
mod scene_generator;
mod scenery;
mod sensor;
mod simulation;
mod solid;
mod surroundings;
mod truth;

pub use crowd::Crowd;
pub use kind::{Kind, KindMix, UnknownName};
pub use motion::{Motion, Walker};
pub use recorded::{Placement, RecordedMotion, TrajectoryPoint};
pub use scene_generator::{HeldOut, SceneGenerator};
pub use sensor::SensorType;
pub use simulation::{RenderOptions, Rig, Simulation, Snapshot, TrueHead};
pub use truth::{routes_out_of_reach, true_routes};

/// The earlier name of [`HeldOut`].
pub use HeldOut as Variety;
/// The earlier name of [`KindMix`].
pub use KindMix as Cast;
/// The earlier name of [`RenderOptions`].
pub use RenderOptions as Look;
/// The earlier name of [`SceneGenerator`].
pub use SceneGenerator as Studio;
/// The earlier name of [`Snapshot`].
pub use Snapshot as Moment;
/// The earlier name of [`TrajectoryPoint`].
pub use TrajectoryPoint as Sighting;
