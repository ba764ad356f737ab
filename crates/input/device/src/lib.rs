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
//! let (request, stop) = (Request::vga("cam0"), AtomicBool::new(false));
//! watch(|| library.open(&request), &stop, |event| {
//!     match event {
//!         Event::Frame { image, .. } => println!("{image:?}"),
//!         Event::Fault(error) => println!("{error}"),
//!         Event::Opened(_) => return,
//!     }
//!     stop.store(true, Ordering::Relaxed);
//! });
//! ```

mod error;
mod ffi;
mod openni2;
mod orbbec;
mod pixels;
mod playback;
mod player;
mod request;
pub mod usb;
mod vendor;
mod watch;

use std::time::Duration;

use pedway_core::DepthImage;

pub use error::DeviceError;
pub use playback::{Playback, PlaybackClock};
pub use player::Player;
pub use request::{DeviceInfo, Request};
pub use vendor::{Driver, Library, VendorOptions};
pub use watch::{Event, stop_on_signals, watch};

/// An open camera. Dropping it closes the device.
pub trait Stream {
    /// The device that is being read.
    fn device(&self) -> &DeviceInfo;

    /// Waits up to `timeout` for a frame, and gives its time in microseconds on the camera's clock.
    fn read(
        &mut self,
        timeout: Duration,
        image: &mut DepthImage,
    ) -> Result<Option<i64>, DeviceError>;

    /// Whether this is a sensor, in which a pause or two equal images mean a fault.
    fn is_live(&self) -> bool {
        true
    }
}
