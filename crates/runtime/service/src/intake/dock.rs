//! Where the threads of cameras and of the link hand over what they receive.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pedway_capture::Losses;
use pedway_core::Site;
use pedway_device::{Event, Library, Request};

use super::backlog::Backlog;
use super::clock::HostClock;
use super::lane::{CameraLink, Tick};
use super::rig::{News, Rig};
use crate::lock;

/// How often overdue sets are looked for while no frame arrives.
const TICK: Duration = Duration::from_millis(20);

/// By then every camera should have sent a frame, or said why not.
pub(super) const ROLL_CALL_AFTER: Duration = Duration::from_secs(8);

/// Shared by all who deliver, and by the monitor.
pub(crate) struct Dock {
    rig: Mutex<Rig>,
    clock: HostClock,
    pub(super) backlog: Backlog,
    pub(super) stop: AtomicBool,
}

impl Dock {
    pub(super) fn new(site: &Site) -> Arc<Self> {
        let (rig, clock) = (Mutex::new(Rig::new(site)), HostClock::start());
        Arc::new(Self { rig, clock, backlog: Backlog::default(), stop: AtomicBool::new(false) })
    }

    /// Each camera's link and clock.
    pub(crate) fn links(&self) -> Vec<CameraLink> {
        lock(&self.rig).links()
    }

    /// The frames that reached no set.
    pub(crate) fn losses(&self) -> Losses {
        lock(&self.rig).losses()
    }

    /// Dropped sets that the stages never heard of.
    pub(crate) fn forgotten_sets(&self) -> u64 {
        self.backlog.forgotten()
    }

    /// Stops the cameras. The sets that are waiting can still be taken.
    pub(crate) fn close(&self) {
        self.stop.store(true, Ordering::Relaxed);
        self.backlog.close();
    }

    pub(super) fn deliver(&self, camera: usize, news: News) {
        let now = self.clock.now();
        lock(&self.rig).take(camera, news, now);
        self.release_sets();
    }

    fn release_sets(&self) {
        let mut rig = lock(&self.rig);
        let (now, instant) = (self.clock.now(), Instant::now());
        while let Some((set, arrived)) = rig.pop(now) {
            let age = Duration::try_from_secs_f64(now.secs_since(arrived)).unwrap_or_default();
            self.backlog.push(set, instant.checked_sub(age).unwrap_or(instant));
        }
    }

    /// Keeps sets coming while cameras are silent, and names those that never spoke.
    pub(super) fn keep_time(self: &Arc<Self>, absence: &'static str) -> JoinHandle<()> {
        let (dock, mut roll_call) = (Arc::clone(self), Some(Instant::now() + ROLL_CALL_AFTER));
        thread::spawn(move || {
            while !dock.stop.load(Ordering::Relaxed) {
                thread::sleep(TICK);
                dock.release_sets();
                if roll_call.take_if(|due| Instant::now() > *due).is_some() {
                    let links = dock.links().into_iter().enumerate();
                    links
                        .filter(|(_, link)| link.frames_received == 0 && link.fault.is_none())
                        .for_each(|(camera, _)| dock.deliver(camera, News::Fault(absence.into())));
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
        let (dock, mut tick) = (Arc::clone(self), Tick::default());
        thread::spawn(move || {
            let take = |event: Event| match event {
                Event::Opened(device) => {
                    tracing::info!("{}: opened {device}", request.id());
                    tick = Tick { epoch: tick.epoch + 1, ..Tick::default() };
                }
                Event::Frame { device_micros, image } => {
                    tick = Tick { sequence: tick.sequence + 1, device_micros, ..tick };
                    dock.deliver(camera, News::Frame(tick, image.clone().into(), 0));
                }
                Event::Fault(fault) => dock.deliver(camera, News::Fault(fault.to_string())),
            };
            pedway_device::watch(|| library.open(&request), &dock.stop, take);
        })
    }
}
