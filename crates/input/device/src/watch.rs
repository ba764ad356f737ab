//! Keeps one camera delivering, by reopening it whenever it fails.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use pedway_core::DepthImage;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::{DeviceError, DeviceInfo, Stream};

/// Structured-light cameras take a few seconds to start their projector.
const FIRST_FRAME_WAIT: Duration = Duration::from_secs(5);
const NEXT_FRAME_WAIT: Duration = Duration::from_millis(1500);
const FIRST_RETRY: Duration = Duration::from_millis(200);
const LONGEST_RETRY: Duration = Duration::from_secs(5);
/// How soon a stop is noticed.
const POLL: Duration = Duration::from_millis(100);

/// What happens to a watched camera.
pub enum Event<'a> {
    /// The camera was opened or reopened. Its clock may have started afresh.
    Opened(&'a DeviceInfo),
    /// The camera delivered a new image.
    Frame {
        /// When it was taken, on the camera's own clock.
        device_micros: i64,
        /// The depth in millimetres, which is valid until the next event.
        image: &'a DepthImage,
    },
    /// The camera failed, and will be opened again.
    Fault(&'a DeviceError),
}

/// A flag that Ctrl-C or SIGTERM sets. A second signal ends the process, in case it hangs in a
/// vendor's library. Fails if the system refuses the signal handlers.
pub fn stop_on_signals() -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, Arc::clone(&stop))?;
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    Ok(stop)
}

/// Reads a camera until `stop` is set or its recording ends. One that is unplugged, silent or
/// frozen is closed and opened again, and a repeated image is never passed on.
pub fn watch(
    mut open: impl FnMut() -> Result<Box<dyn Stream>, DeviceError>,
    stop: &AtomicBool,
    mut sink: impl FnMut(Event),
) {
    let mut retry = FIRST_RETRY;
    while !stop.load(Ordering::Relaxed) {
        let outcome = open().and_then(|mut stream| {
            sink(Event::Opened(stream.device()));
            read_frames(&mut *stream, stop, |frame| {
                retry = FIRST_RETRY;
                sink(frame);
            })
        });
        match outcome {
            Ok(()) | Err(DeviceError::Ended) => return,
            Err(fault) => sink(Event::Fault(&fault)),
        }
        let retry_at = Instant::now() + retry;
        while Instant::now() < retry_at && !stop.load(Ordering::Relaxed) {
            std::thread::sleep(POLL);
        }
        retry = LONGEST_RETRY.min(retry * 2);
    }
}

fn read_frames(
    stream: &mut dyn Stream,
    stop: &AtomicBool,
    mut sink: impl FnMut(Event),
) -> Result<(), DeviceError> {
    let (mut image, mut previous) = (DepthImage::default(), DepthImage::default());
    let mut deadline = Instant::now() + FIRST_FRAME_WAIT;
    let mut timeout_error = DeviceError::never_started(stream.device());
    while !stop.load(Ordering::Relaxed) {
        match stream.read(POLL, &mut image)? {
            Some(_) if stream.is_live() && image == previous => timeout_error = DeviceError::Frozen,
            Some(device_micros) => {
                sink(Event::Frame { device_micros, image: &image });
                std::mem::swap(&mut image, &mut previous);
                (deadline, timeout_error) = (Instant::now() + NEXT_FRAME_WAIT, DeviceError::Silent);
            }
            None => {}
        }
        // A recording's pauses are its own, and reopening it would only start it again.
        if stream.is_live() && Instant::now() > deadline {
            return Err(timeout_error);
        }
    }
    Ok(())
}
