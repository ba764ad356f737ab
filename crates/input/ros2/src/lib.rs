//! Depth topics of running ROS 2 nodes, read over DDS with no ROS installed.
//!
//! The example is compiled but not run, since joining a domain announces itself on the network.
//!
//! ```no_run
//! use std::time::Duration;
//! use pedway_core::DepthImage;
//! use pedway_ros2::{Domain, Participant};
//!
//! let participant = Participant::join(Domain::from_env()?)?;
//! let mut image = DepthImage::default();
//! for topic in participant.depth_topics() {
//!     let mut subscription = participant.subscribe(&[&topic])?;
//!     let stamp = subscription.read(Duration::from_secs(1), &mut image)?;
//!     println!("{topic}: {image:?} at {stamp:?}, through {:?}", subscription.lens());
//! }
//! # Ok::<(), pedway_ros2::Ros2Error>(())
//! ```

mod cdr;
mod domain;
mod error;
mod names;
mod participant;
mod reader;
mod subscription;

pub use domain::Domain;
pub use error::Ros2Error;
pub use participant::Participant;
pub use subscription::Subscription;
