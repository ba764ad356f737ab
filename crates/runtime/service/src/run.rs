//! The service: every part joined.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pedway_core::Site;
use pedway_pipeline::downstream::{LiveFrame, Summary};
use pedway_pipeline::{RunRecord, Seen, Work, find_heads};
use pedway_server::{Port, Server};

use crate::error::Result;
use crate::feeder::{Docket, Feeder};
use crate::intake::{Dock, Input, Intake};
use crate::ledger::Ledger;
use crate::monitor::Monitor;
use crate::notice::{Moment, Notice};
use crate::recorder::Recorder;

/// More sets than the stages ever hold at once.
const SETS_UNDER_WAY: usize = 256;

/// What a run did, from its start to its stop.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// People, routes and the model's verdict.
    pub summary: Summary,
    /// Frame sets that were dropped under overload.
    pub dropped_sets: u64,
}

/// A live run that has its folder and its port, and is ready for frames.
pub struct Service {
    site: Site,
    out: PathBuf,
    feeder: Feeder,
    sink: Sink,
}

/// Takes each set's heads to the dataset, and to whoever is watching.
struct Sink {
    ledger: Ledger,
    audience: Audience,
    newest: Option<Moment>,
}

struct Audience {
    monitor: Arc<Monitor>,
    server: Server,
    #[cfg(feature = "zenoh")]
    signs: Option<Arc<pedway_link::Listener>>,
}

impl Service {
    /// Takes the folder `out`, completes any run that was cut off there, and begins to serve.
    pub fn start(input: Input, out: &Path, port: Port) -> Result<Self> {
        let site = input.site().clone();
        let ledger = Ledger::open(out, &site)?;
        RunRecord::new("run", &site, ledger.next_frame()).with("state", "running").write(out)?;
        let feeder = Feeder::new(Intake::new(input), ledger.next_frame(), ledger.newest_time());
        let monitor = Arc::new(Monitor::new(&site, out, feeder.dock()));
        let audience = Audience {
            server: Server::start(port, monitor.clone())?,
            monitor,
            #[cfg(feature = "zenoh")]
            signs: None,
        };
        Ok(Self {
            site,
            out: out.to_owned(),
            feeder,
            sink: Sink { ledger, audience, newest: None },
        })
    }

    /// Where the dashboard and the API are.
    pub fn address(&self) -> SocketAddr {
        self.sink.audience.server.address()
    }

    /// Also keeps the depth, in `depth/`. With a budget, the oldest makes way for the newest.
    pub fn record_depth(&mut self, budget_bytes: Option<u64>) -> Result<()> {
        self.feeder.record_with(Recorder::new(&self.out.join("depth"), &self.site, budget_bytes)?);
        Ok(())
    }

    /// Also publishes each occupancy row to the signs that connect to `listener`.
    #[cfg(feature = "zenoh")]
    pub fn publish_to(&mut self, listener: Arc<pedway_link::Listener>) {
        self.sink.audience.signs = Some(listener);
    }

    /// Works until the input ends or `stop` is set, and then completes the dataset.
    pub fn run(self, threads: NonZeroUsize, stop: &AtomicBool) -> Result<Outcome> {
        let Self { site, out, mut feeder, mut sink } = self;
        let (start, dock, first_frame) = (Instant::now(), feeder.dock(), sink.ledger.next_frame());
        let (to_sink, dockets) = crossbeam_channel::bounded(SETS_UNDER_WAY);
        let source = || {
            let Some((set, docket)) = feeder.next(stop)? else { return Ok(None) };
            Ok(to_sink.send(docket).ok().map(|()| set))
        };
        let mut has_sink_failed = false;
        let work = find_heads(&site, threads, source, |seen| {
            let docket = dockets.recv().expect("a set's docket is sent before it");
            sink.take(seen, docket).inspect_err(|_| {
                has_sink_failed = true;
                // The source may be waiting for frames that never come.
                dock.close();
            })
        });
        if has_sink_failed {
            let frame = sink.newest.map_or(first_frame, |at| at.frame);
            tracing::warn!("stopped at frame {frame}, with the frames before it in the journal");
            return Err(work.expect_err("the sink's error ends the work"));
        }

        let (frames, monitor) = (sink.ledger.next_frame(), Arc::clone(&sink.audience.monitor));
        let (summary, recorded) = (sink.finish()?, feeder.finish());
        let record = RunRecord::new("run", &site, frames)
            .with("state", if work.is_ok() { "stopped" } else { "failed" })
            .with("first_frame", first_frame)
            .with("threads", threads)
            .with("wall_seconds", start.elapsed().as_secs_f64())
            .with_stages(summary.stage_seconds);
        with_losses(record, work.as_ref().ok(), &monitor, &dock).write(&out)?;
        work.and(recorded)?;
        Ok(Outcome { summary, dropped_sets: monitor.dropped_sets() })
    }
}

fn with_losses<'a>(
    record: RunRecord<'a>,
    work: Option<&Work>,
    monitor: &Monitor,
    dock: &Dock,
) -> RunRecord<'a> {
    record
        .with("cameras", monitor.cameras())
        .with("camera_findings", work.map(|work| &work.findings))
        .with("latency", monitor.latency())
        .with_dropped("sets_under_overload", monitor.dropped_sets())
        .with_dropped("in_assembly", dock.losses())
        .with_dropped("damaged_frames", work.map(|work| &work.damaged_frames))
        .with_stages(work.into_iter().flat_map(|work| work.stage_seconds))
}

impl Sink {
    fn take(&mut self, seen: &Seen, mut docket: Docket) -> Result<()> {
        let at = Moment { frame: seen.index, time: seen.time };
        if self.newest.replace(at).is_none() {
            docket.notices.insert(0, at.news("started", "", "started counting".to_owned()));
        }
        let live = self.ledger.push(at, seen.cameras_ok(), &seen.heads)?;
        let notices = self.audience.tell(seen, live, docket);
        notices.iter().try_for_each(|notice| self.ledger.note(notice))
    }

    fn finish(mut self) -> Result<Summary> {
        if let Some(at) = self.newest {
            self.ledger.note(&at.news("stopped", "", "stopped counting".to_owned()))?;
        }
        self.ledger.finish()
    }
}

impl Audience {
    fn tell(&self, seen: &Seen, live: &LiveFrame, docket: Docket) -> Vec<Notice> {
        // A dropped set says nothing of the floor, so the counts before it stand.
        if !docket.was_dropped {
            self.server.announce(|| self.monitor.event(live));
            #[cfg(feature = "zenoh")]
            if let Some(signs) = &self.signs {
                // It fails only once the link is closed.
                signs.publish_occupancy(&crate::monitor::json(&live.occupancy)).ok();
            }
        }
        self.monitor.observe(seen, live, docket)
    }
}
