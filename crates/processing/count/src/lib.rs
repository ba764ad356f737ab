//! Counts people at a site's lines and in its zones.
//!
//! A [`Counter`] follows one person from position to position, and says when they have made a
//! [`Crossing`] or ended a [`Visit`]. [`Zones`] gives the occupancy and densities of one frame. A
//! run and `pedway measure` both use these, and so agree. `docs/counting.md` has the rules.
//!
//! ```
//! use pedway_core::site::Line;
//! use pedway_core::{Site, Timestamp};
//! use pedway_count::{Counted, Counter, Direction, FrameTime};
//!
//! let mut site = Site::glow();
//! site.lines.push(Line::new("gate", vec![[3.0, 1.5], [3.0, 9.5]]));
//!
//! // Someone hesitates on the line before going on.
//! let (mut counter, mut counted) = (Counter::new(&site, 7), Counted::default());
//! for (frame, x_m) in (0..).zip([4.0, 3.1, 2.9, 3.1, 2.9, 2.0]) {
//!     let at = FrameTime { frame, time: Timestamp::of_untimed_frame(frame, site.fps) };
//!     counter.advance(&site, at, [x_m, 5.0], &mut counted);
//! }
//! counter.finish(&mut counted);
//!
//! let [crossing] = counted.crossings[..] else { panic!("one crossing") };
//! assert_eq!((crossing.at.frame, crossing.direction), (2, Direction::Forward));
//! ```

mod counter;
mod frame_time;
mod line;
mod visit;
mod voronoi;
mod zones;

pub use counter::{Counted, Counter};
pub use frame_time::FrameTime;
pub use line::{Crossing, Direction};
pub use visit::Visit;
pub use voronoi::Voronoi;
pub use zones::{ZoneState, Zones};
