//! Depth cameras through their vendors' libraries, loaded at run time, so that pedway builds and
//! replays without them. Every camera gives unmirrored millimetres.
//!
//! ```
//! use std::sync::atomic::{AtomicBool, Ordering};
//! use pedway_device::{Event, Request, VendorOptions, watch};
//!
//! let library = match VendorOptions::default().load() {
//!     Ok(library) => library,
//!     Err(error) => return println!("{error}"),
//! };
//! let (request, stop) = (Request::any("cam0"), AtomicBool::new(false));
//! watch(|| library.open(&request), &stop, |event| {
//!     match event {
//!         Event::Frame { image, .. } => println!("{image:?}"),
//!         Event::Fault(error) => println!("{error}"),
//!         Event::Opened(_) => return,
//!     }
//!     stop.store(true, Ordering::Relaxed);
//! });
//! ```

mod backend;
mod driver;
mod error;
mod ffi;
mod info;
mod library;
mod locked;
mod mode;
mod openni2;
mod orbbec;
mod pixels;
mod playback;
mod player;
mod request;
#[cfg(feature = "ros2")]
mod ros2;
mod stream;
#[doc(hidden)]
pub mod usb;
mod vendor;
mod watch;
mod worker;

pub use driver::Driver;
pub use error::DeviceError;
pub use info::DeviceInfo;
pub use library::Library;
pub use mode::Mode;
pub use playback::{Playback, PlaybackClock};
pub use player::Player;
pub use request::Request;
pub use stream::Stream;
pub use vendor::VendorOptions;
pub use watch::{Event, stop_on_signals, watch};
pub use worker::{isolate_cameras, isolate_cameras_with};
