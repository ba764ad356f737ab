//! One camera of a recording, standing in for the device.

use std::time::{Duration, SystemTime};

use pedway_capture::{Decoder, EncodedFrame};
use pedway_core::DepthImage;

use crate::{DeviceError, DeviceInfo, Player, Stream};

/// Frames that are more overdue are passed over, as a camera's would be.
const MAX_LATE_SECS: f64 = 0.25;

/// How a played camera keeps time.
#[derive(Clone, Copy, Debug)]
pub struct PlaybackClock {
    /// When the recording's first set is due. Cameras with one start play in step.
    pub start: SystemTime,
    /// What the camera's clock reads at `start`.
    pub offset_secs: f64,
    /// How many millionths that clock runs fast.
    pub drift_ppm: f64,
}

/// Delivers one camera's recorded frames at their own pace.
pub struct Playback {
    player: Player,
    camera: usize,
    clock: PlaybackClock,
    device: DeviceInfo,
    decoder: Decoder,
    next: Option<(f64, EncodedFrame)>,
}

impl Playback {
    /// Plays the camera that is called `id` in the player's site. Fails if there is none.
    pub fn new(player: Player, id: &str, clock: PlaybackClock) -> Result<Self, DeviceError> {
        let cameras = &player.site().cameras;
        let camera = cameras.iter().position(|camera| camera.id == id).ok_or_else(|| {
            let ids: Vec<_> = cameras.iter().map(|camera| &camera.id).collect();
            DeviceError::Recording(format!("the recording has no camera {id:?}; it has {ids:?}"))
        })?;
        let device = DeviceInfo {
            name: "a recording".to_owned(),
            serial: cameras[camera].serial.clone(),
            usb_port: cameras[camera].usb_port.clone(),
            lens: cameras[camera].lens().ok(),
            ..DeviceInfo::default()
        };
        Ok(Self { player, camera, clock, device, decoder: Decoder::new(), next: None })
    }

    fn elapsed_secs(&self) -> f64 {
        match self.clock.start.elapsed() {
            Ok(since) => since.as_secs_f64(),
            Err(until) => -until.duration().as_secs_f64(),
        }
    }

    fn read_ahead(&mut self) -> Result<Option<(f64, EncodedFrame)>, DeviceError> {
        let (due_secs, mut set) = self.player.next_set()?.ok_or(DeviceError::Ended)?;
        Ok(set.frames.swap_remove(self.camera).map(|frame| (due_secs, frame)))
    }
}

impl Stream for Playback {
    fn device(&self) -> &DeviceInfo {
        &self.device
    }

    fn read(&mut self, wait: Duration, image: &mut DepthImage) -> Result<Option<i64>, DeviceError> {
        let next = self.next.take().map_or_else(|| self.read_ahead(), |next| Ok(Some(next)))?;
        let Some((due_secs, frame)) = next else { return Ok(None) };
        let early_secs = due_secs - self.elapsed_secs();
        if early_secs < -MAX_LATE_SECS {
            return Ok(None);
        }
        if early_secs > wait.as_secs_f64() {
            self.next = Some((due_secs, frame));
            std::thread::sleep(wait / 2);
            return Ok(None);
        }
        match self.decoder.decode(&frame, image) {
            Ok(()) => {}
            Err(error) if error.is_damage() => return Ok(None),
            Err(error) => return Err(DeviceError::Recording(error.to_string())),
        }
        std::thread::sleep(Duration::from_secs_f64((due_secs - self.elapsed_secs()).max(0.0)));
        let PlaybackClock { offset_secs, drift_ppm, .. } = self.clock;
        Ok(Some((offset_secs * 1e6 + due_secs * (1e6 + drift_ppm)).round() as i64))
    }

    fn is_live(&self) -> bool {
        false
    }
}
