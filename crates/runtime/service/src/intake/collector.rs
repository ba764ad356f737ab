//! Where the threads of cameras and of the link hand over what they receive.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pedway_capture::Losses;
use pedway_core::Site;
use pedway_device::{Event as DeviceEvent, Library, Request};

use super::clock::HostClock;
use super::queue::SetQueue;
use super::stream::{CameraLink, FrameStamp};
use super::synchronizer::{CameraMessage, Synchronizer};
use crate::lock::lock;

/// How often overdue sets are looked for while no frame arrives.
const POLL: Duration = Duration::from_millis(20);

/// By then every camera should have sent a frame, or said why not.
pub(super) const FIRST_FRAME_WAIT: Duration = Duration::from_secs(8);

/// Turns what the cameras deliver into a queue of sets. The monitor reads its figures.
pub(crate) struct Collector {
    synchronizer: Mutex<Synchronizer>,
    clock: HostClock,
    pub(super) sets: SetQueue,
    pub(super) stop: AtomicBool,
}

impl Collector {
    pub(super) fn new(site: &Site) -> Arc<Self> {
        let (synchronizer, clock) = (Mutex::new(Synchronizer::new(site)), HostClock::start());
        Arc::new(Self {
            synchronizer,
            clock,
            sets: SetQueue::default(),
            stop: AtomicBool::new(false),
        })
    }

    /// Each camera's link and clock.
    pub(crate) fn links(&self) -> Vec<CameraLink> {
        lock(&self.synchronizer).links()
    }

    /// The frames that reached no set.
    pub(crate) fn losses(&self) -> Losses {
        lock(&self.synchronizer).losses()
    }

    /// Dropped sets that the stages never heard of.
    pub(crate) fn forgotten_sets(&self) -> u64 {
        self.sets.forgotten()
    }

    /// Stops the cameras. The sets that are waiting can still be taken.
    pub(crate) fn close(&self) {
        self.stop.store(true, Ordering::Relaxed);
        self.sets.close();
    }

    pub(super) fn deliver(&self, camera: usize, message: CameraMessage) {
        let now = self.clock.now();
        lock(&self.synchronizer).take(camera, message, now);
        self.release_sets();
    }

    fn release_sets(&self) {
        let mut synchronizer = lock(&self.synchronizer);
        let (now, instant) = (self.clock.now(), Instant::now());
        while let Some((set, arrived)) = synchronizer.pop(now) {
            let age = Duration::try_from_secs_f64(now.secs_since(arrived)).unwrap_or_default();
            self.sets.push(set, instant.checked_sub(age).unwrap_or(instant));
        }
    }

    /// Keeps sets coming while cameras are silent, and names those that never spoke.
    pub(super) fn release_on_timer(self: &Arc<Self>, absence: &'static str) -> JoinHandle<()> {
        let (collector, mut silence_check) =
            (Arc::clone(self), Some(Instant::now() + FIRST_FRAME_WAIT));
        thread::spawn(move || {
            while !collector.stop.load(Ordering::Relaxed) {
                thread::sleep(POLL);
                collector.release_sets();
                if silence_check.take_if(|due| Instant::now() > *due).is_some() {
                    let links = collector.links().into_iter().enumerate();
                    links
                        .filter(|(_, link)| link.frames_received == 0 && link.fault.is_none())
                        .for_each(|(camera, _)| {
                            collector.deliver(camera, CameraMessage::Fault(absence.into()))
                        });
                }
            }
        })
    }

    /// Reads one camera of this machine, on a thread of its own.
    pub(super) fn watch(
        self: &Arc<Self>,
        camera: usize,
        library: Library,
        request: Request,
    ) -> JoinHandle<()> {
        let (collector, mut stamp) = (Arc::clone(self), FrameStamp::default());
        thread::spawn(move || {
            let take = |event: DeviceEvent| match event {
                DeviceEvent::Opened(device) => {
                    tracing::info!("{}: opened {device}", request.id());
                    stamp = FrameStamp { epoch: stamp.epoch + 1, ..FrameStamp::default() };
                    collector.deliver(camera, CameraMessage::Description(Box::new(device.clone())));
                }
                DeviceEvent::Frame { device_micros, image } => {
                    stamp = FrameStamp { sequence: stamp.sequence + 1, device_micros, ..stamp };
                    collector.deliver(camera, CameraMessage::Frame(stamp, image.clone().into(), 0));
                }
                DeviceEvent::Fault(fault) => {
                    collector.deliver(camera, CameraMessage::Fault(fault.to_string()))
                }
            };
            pedway_device::watch(|| library.open(&request), &collector.stop, take);
        })
    }
}
