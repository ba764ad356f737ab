//! From cameras, agents or a recording to one series of frame sets, on the host's clock.

#[cfg(feature = "zenoh")]
mod agents;
mod clock;
mod collector;
mod queue;
mod stream;
mod synchronizer;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pedway_capture::CaptureError;
use pedway_core::{Site, Timestamp};
use pedway_device::{Library, Player, Request, VendorOptions};

#[cfg(feature = "zenoh")]
pub(crate) use self::agents::collect_descriptions;
pub(crate) use self::clock::HostClock;
pub(crate) use self::collector::Collector;
use self::collector::FIRST_FRAME_WAIT;
pub(crate) use self::queue::QueuedSet;
pub(crate) use self::stream::CameraLink;
use crate::error::{Result, ServiceError};

/// How soon a stop is noticed.
const POLL: Duration = Duration::from_millis(50);

/// How long a vendor's library may take to close its cameras before it is left to hang.
const CLOSE_WAIT: Duration = Duration::from_secs(3);

pub(crate) const NO_AGENT: &str =
    "no agent has connected for it; check the agent's --connect, --camera and --credentials";

/// Where frames come from, and the site that they show.
pub struct Input {
    site: Site,
    source: Source,
    duration_secs: Option<f64>,
}

enum Source {
    Recording {
        player: Box<Player>,
        speed: f64,
    },
    Devices(Library, Vec<Request>),
    #[cfg(feature = "zenoh")]
    Agents(Arc<pedway_link::Listener>, Vec<Request>),
}

impl Input {
    /// A recording, once or for ever, at `speed` times its own pace. At infinite speed it goes as
    /// fast as it is taken, and nothing is dropped.
    pub fn recording(path: &Path, site: Option<Site>, repeats: bool, speed: f64) -> Result<Self> {
        let player = Box::new(Player::open(path, site, repeats)?);
        Ok(Self::new(player.site().clone(), Source::Recording { player, speed }))
    }

    /// The cameras that are plugged into this machine. Each needs a lens, which a
    /// [`Survey`](crate::Survey) can give it.
    pub fn devices(site: Site, vendor: &VendorOptions) -> Result<Self> {
        let requests = requests(&site)?;
        for camera in site.cameras.iter().filter(|it| it.mirrored || it.depth_unit_mm != 1.0) {
            tracing::warn!(
                "{}: its `mirrored` and `depth_unit_mm` are applied, though live frames come as \
                 unmirrored millimetres; remove them if they were meant for a recording",
                camera.id
            );
        }
        Ok(Self::new(site, Source::Devices(vendor.load()?, requests)))
    }

    /// The agents that connect to `listener`.
    #[cfg(feature = "zenoh")]
    pub fn agents(site: Site, listener: Arc<pedway_link::Listener>) -> Result<Self> {
        let requests = requests(&site)?;
        Ok(Self::new(site, Source::Agents(listener, requests)))
    }

    /// Ends the input once its sets span `secs`.
    #[must_use]
    pub fn lasting(self, secs: Option<f64>) -> Self {
        Self { duration_secs: secs, ..self }
    }

    /// The site, with what a recording adds to it.
    pub fn site(&self) -> &Site {
        &self.site
    }

    fn new(site: Site, source: Source) -> Self {
        Self { site, source, duration_secs: None }
    }
}

fn requests(site: &Site) -> Result<Vec<Request>> {
    if site.cameras.is_empty() {
        return Err(ServiceError::NoCameras);
    }
    Ok(Request::for_cameras(&site.cameras, site.fps)?)
}

/// An [`Input`] that is being read. It starts with the first call of [`Self::next`], so that no
/// set grows stale while the stages get ready.
pub(crate) struct Intake {
    collector: Arc<Collector>,
    source: Option<Source>,
    threads: Vec<JoinHandle<()>>,
    playing: Option<JoinHandle<Result<(), CaptureError>>>,
    /// Agents stay connected for as long as this is kept.
    #[cfg(feature = "zenoh")]
    listener: Option<Arc<pedway_link::Listener>>,
    duration_secs: Option<f64>,
    first_time: Option<Timestamp>,
}

impl Intake {
    pub(crate) fn new(Input { site, source, duration_secs }: Input) -> Self {
        Self {
            collector: Collector::new(&site),
            source: Some(source),
            threads: Vec::new(),
            playing: None,
            #[cfg(feature = "zenoh")]
            listener: None,
            duration_secs,
            first_time: None,
        }
    }

    pub(crate) fn collector(&self) -> Arc<Collector> {
        Arc::clone(&self.collector)
    }

    /// Waits for the next set. After `stop` it gives those that are waiting, and then `None`.
    pub(crate) fn next(&mut self, stop: &AtomicBool) -> Result<Option<QueuedSet>> {
        let Some(queued) = self.next_from_source(stop)? else { return Ok(None) };
        let secs = queued.set.time.secs_since(*self.first_time.get_or_insert(queued.set.time));
        Ok(self.duration_secs.is_none_or(|limit| secs < limit).then_some(queued))
    }

    fn next_from_source(&mut self, stop: &AtomicBool) -> Result<Option<QueuedSet>> {
        if let Some(Source::Recording { player, speed: f64::INFINITY }) = &mut self.source {
            let is_stopped =
                stop.load(Ordering::Relaxed) || self.collector.stop.load(Ordering::Relaxed);
            let next = player.next_set()?.filter(|_| !is_stopped);
            return Ok(next.map(|(_, set)| QueuedSet {
                set,
                arrived: Instant::now(),
                was_dropped: false,
            }));
        }
        if let Some(source) = self.source.take() {
            self.start(source)?;
        }
        let start = Instant::now();
        while !self.collector.sets.is_finished() {
            let waited_secs = start.elapsed().saturating_sub(FIRST_FRAME_WAIT).as_secs_f64();
            if self.first_time.is_none() && self.duration_secs.is_some_and(|it| waited_secs > it) {
                return Err(ServiceError::NoFrames);
            }
            if stop.load(Ordering::Relaxed) {
                self.collector.close();
            }
            if let Some(queued) = self.collector.sets.pop(POLL) {
                return Ok(Some(queued));
            }
        }
        let played = self.playing.take().map_or(Ok(Ok(())), JoinHandle::join);
        played.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(None)
    }

    fn start(&mut self, source: Source) -> Result<()> {
        let collector = self.collector();
        match source {
            Source::Recording { player, speed } => {
                self.playing = Some(thread::spawn(move || {
                    let played = play(*player, speed, &collector);
                    collector.close();
                    played
                }));
            }
            Source::Devices(library, requests) => {
                let watch = |(camera, request)| collector.watch(camera, library.clone(), request);
                self.threads.extend(requests.into_iter().enumerate().map(watch));
                self.threads
                    .push(collector.release_on_timer("its library has not answered; replug it"));
            }
            #[cfg(feature = "zenoh")]
            Source::Agents(listener, requests) => {
                agents::subscribe(&listener, requests, self.collector())?;
                self.listener = Some(listener);
                self.threads.push(collector.release_on_timer(NO_AGENT));
            }
        }
        Ok(())
    }
}

impl Drop for Intake {
    fn drop(&mut self) {
        self.collector.close();
        let deadline = Instant::now() + CLOSE_WAIT;
        while !self.threads.iter().all(JoinHandle::is_finished) && Instant::now() < deadline {
            thread::sleep(POLL / 5);
        }
    }
}

fn play(mut player: Player, speed: f64, collector: &Collector) -> Result<(), CaptureError> {
    let start = Instant::now();
    while let Some((due_secs, set)) = player.next_set()? {
        loop {
            if collector.stop.load(Ordering::Relaxed) {
                return Ok(());
            }
            let early_secs = due_secs / speed - start.elapsed().as_secs_f64();
            let Ok(early) = Duration::try_from_secs_f64(early_secs) else { break };
            thread::sleep(early.min(POLL));
        }
        collector.sets.push(set, Instant::now());
    }
    Ok(())
}
