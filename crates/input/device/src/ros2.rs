//! Cameras whose ROS 2 drivers are running. Each depth topic is a device.

use std::panic::AssertUnwindSafe;
use std::thread;
use std::time::{Duration, Instant};

use pedway_capture::measure_fps;
use pedway_core::{Camera, DepthImage};
use pedway_ros2::{Domain, Participant, Ros2Error, Subscription};

use crate::backend::Backend;
use crate::{DeviceError, DeviceInfo, Mode, Request, Stream};

/// A topic does not state its rate, so it is measured: over enough frames to even out a few
/// milliseconds of jitter, unless they take too long.
const RATE_FRAMES: usize = 16;
const RATE_WAIT: Duration = Duration::from_secs(2);

/// The DDS library keeps its state behind locks, which a panic poisons.
pub(crate) struct Ros2(AssertUnwindSafe<Participant>);

impl Ros2 {
    /// Joins the domain that ROS 2's environment variables name.
    pub(crate) fn join() -> Result<Self, DeviceError> {
        Ok(Self(AssertUnwindSafe(Participant::join(Domain::from_env()?)?)))
    }
}

impl Backend for Ros2 {
    /// Only an image tells what a topic holds, so each is read for a moment. One that sends none is
    /// listed, and says so when it is opened.
    fn list(&self) -> Result<Vec<DeviceInfo>, DeviceError> {
        let topics = self.0.depth_topics();
        let is_other =
            |topic| matches!(self.0.subscribe(&[topic]), Err(Ros2Error::NotDepth { .. }));
        Ok(thread::scope(|scope| {
            let probes: Vec<_> =
                topics.iter().map(|it| scope.spawn(move || is_other(it))).collect();
            let others = probes.into_iter().map(|probe| probe.join().unwrap_or(false));
            let depth = topics.iter().zip(others).filter(|(_, is_other)| !is_other);
            depth.map(|(topic, _)| DeviceInfo::of_topic(topic)).collect()
        }))
    }

    fn open(&self, _: DeviceInfo, request: &Request) -> Result<Box<dyn Stream>, DeviceError> {
        if !request.admits(None, None) {
            let cause = "a ROS 2 topic tells no `serial` or `usb_port`; give the camera its \
                         `topic` in their place";
            return Err(DeviceError::Ros2(cause.to_owned()));
        }
        let mut subscription = self.0.subscribe(&request.topics())?;
        let (width, height) = subscription.size();
        request.check_size(width, height)?;
        let mode = Mode { width, height, fps: measure_rate(&mut subscription)? };
        let reliability = if subscription.is_reliable() { "reliable" } else { "best-effort" };
        let device = DeviceInfo {
            name: format!("a {reliability} ROS 2 publisher"),
            mode: Some(mode),
            lens: subscription.lens().copied().filter(|&lens| Camera::is_valid_lens(lens)),
            ..DeviceInfo::of_topic(subscription.topic())
        };
        Ok(Box::new(TopicStream { subscription, device, mode }))
    }
}

fn measure_rate(subscription: &mut Subscription) -> Result<u32, DeviceError> {
    let (start, mut image, mut stamps) = (Instant::now(), DepthImage::default(), Vec::new());
    while stamps.len() < RATE_FRAMES && start.elapsed() < RATE_WAIT {
        stamps.extend(subscription.read(RATE_WAIT.saturating_sub(start.elapsed()), &mut image)?);
    }
    let Some(fps) = measure_fps(&stamps) else {
        let (topic, count, secs) = (subscription.topic(), stamps.len(), RATE_WAIT.as_secs());
        return Err(DeviceError::Ros2(format!(
            "{topic} gave {count} images in {secs} s, and no two times in their headers; check its \
             driver's rate, and that net.core.rmem_max is larger than an image"
        )));
    };
    Ok(fps.round().max(1.0) as u32)
}

struct TopicStream {
    subscription: Subscription,
    device: DeviceInfo,
    mode: Mode,
}

impl Stream for TopicStream {
    fn device(&self) -> &DeviceInfo {
        &self.device
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        let Some(stamp) = self.subscription.read(wait, image)? else { return Ok(None) };
        let (width, height) = (image.width(), image.height());
        if (width, height) != self.subscription.size() {
            return Err(DeviceError::wrong_mode(self.mode, format!("{width}x{height}")));
        }
        Ok(Some(stamp.micros()))
    }
}

impl From<Ros2Error> for DeviceError {
    fn from(error: Ros2Error) -> Self {
        Self::Ros2(error.to_string())
    }
}
