//! The service: every part joined.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pedway_core::Site;
use pedway_pipeline::downstream::Summary;
use pedway_pipeline::{DetectedSet, DetectionStats, RouteHistory, RunRecord, find_heads};
use pedway_server::{Port, Server};
use pedway_store::{RunState, layout};

use crate::dataset::LiveDataset;
use crate::error::Result;
use crate::event::FrameTime;
use crate::intake::{Collector, Input, Intake};
use crate::monitor::Monitor;
use crate::publisher::{MonitorSink, Publisher};
use crate::recorder::Recorder;
use crate::sequencer::{Sequencer, SetStatus};

/// More sets than the stages ever hold at once.
const SETS_UNDER_WAY: usize = 256;

/// What a run did, from its start to its stop.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The people, their routes and what the model expected.
    pub summary: Summary,
    /// How many frame sets were dropped under overload.
    pub dropped_sets: u64,
}

/// A live run that has its folder and its port, and is ready for frames.
pub struct Service {
    site: Site,
    out: PathBuf,
    sequencer: Sequencer,
    outputs: Outputs,
}

/// Takes each set's heads to the dataset, and to whoever is watching.
struct Outputs {
    dataset: LiveDataset,
    publisher: Publisher,
    newest: Option<FrameTime>,
}

impl Service {
    /// Takes the folder `out`, completes any run that was cut off there, and begins to serve. It
    /// fails if the folder is in use or holds other results.
    pub fn start(input: Input, out: &Path, port: Port) -> Result<Self> {
        Self::start_with(input, &RouteHistory::default(), out, port)
    }

    /// As [`Self::start`]. Live routes start from `history`, unless the run in `out` has learnt its own.
    pub fn start_with(
        input: Input,
        history: &RouteHistory,
        out: &Path,
        port: Port,
    ) -> Result<Self> {
        let site = input.site().clone();
        let dataset = LiveDataset::open(out, &site, history)?;
        RunRecord::new("run", &site, dataset.next_frame())
            .with("state", RunState::Running)
            .write(out)?;
        let sequencer =
            Sequencer::new(Intake::new(input), dataset.next_frame(), dataset.newest_time());
        let monitor = Arc::new(Monitor::new(&site, out, sequencer.collector(), dataset.totals()));
        let publisher = Publisher {
            server: Server::start(port, monitor.clone())?,
            monitor,
            #[cfg(feature = "zenoh")]
            signs: None,
        };
        Ok(Self {
            site,
            out: out.to_owned(),
            sequencer,
            outputs: Outputs { dataset, publisher, newest: None },
        })
    }

    /// Where the dashboard and the API are.
    pub fn address(&self) -> SocketAddr {
        self.outputs.publisher.server.address()
    }

    /// Also keeps the depth, in `depth/`. With a budget, the oldest makes way for the newest.
    pub fn record_depth(&mut self, budget_bytes: Option<u64>) -> Result<()> {
        self.sequencer.record_with(Recorder::new(
            &self.out.join(layout::DEPTH),
            &self.site,
            budget_bytes,
        )?);
        Ok(())
    }

    /// Also publishes each occupancy row to the signs that connect to `listener`.
    #[cfg(feature = "zenoh")]
    pub fn publish_to(&mut self, listener: Arc<pedway_link::Listener>) {
        self.outputs.publisher.signs = Some(listener);
    }

    /// Works until the input ends or `stop` is set, and then completes the dataset.
    pub fn run(self, threads: NonZeroUsize, stop: &AtomicBool) -> Result<Outcome> {
        let Self { site, out, mut sequencer, mut outputs } = self;
        let (start, collector, first_frame) =
            (Instant::now(), sequencer.collector(), outputs.dataset.next_frame());
        let (to_outputs, statuses) = crossbeam_channel::bounded(SETS_UNDER_WAY);
        let source = || {
            let Some((set, status)) = sequencer.next(stop)? else { return Ok(None) };
            Ok(to_outputs.send(status).ok().map(|()| set))
        };
        let mut have_outputs_failed = false;
        let stats = find_heads(&site, threads, source, |set| {
            let status = statuses.recv().expect("a set's status is sent before it");
            outputs.take(set, status).inspect_err(|_| {
                have_outputs_failed = true;
                // The source may be waiting for frames that never come.
                collector.close();
            })
        });
        if have_outputs_failed {
            let frame = outputs.newest.map_or(first_frame, |at| at.frame);
            tracing::warn!("stopped at frame {frame}, with the frames before it in the journal");
            return Err(stats.expect_err("the outputs' error ends the work"));
        }

        let (frames, monitor) =
            (outputs.dataset.next_frame(), Arc::clone(&outputs.publisher.monitor));
        let (summary, recorded) = (outputs.finish()?, sequencer.finish());
        let record = RunRecord::new("run", &site, frames)
            .with("state", if stats.is_ok() { RunState::Stopped } else { RunState::Failed })
            .with("first_frame", first_frame)
            .with("threads", threads)
            .with("wall_seconds", start.elapsed().as_secs_f64())
            .with_stages(summary.stage_seconds);
        with_losses(record, stats.as_ref().ok(), &monitor, &collector).write(&out)?;
        stats.and(recorded)?;
        Ok(Outcome { summary, dropped_sets: monitor.dropped_sets() })
    }
}

fn with_losses<'a>(
    record: RunRecord<'a>,
    stats: Option<&DetectionStats>,
    monitor: &Monitor,
    collector: &Collector,
) -> RunRecord<'a> {
    record
        .with("cameras", monitor.cameras())
        .with("camera_findings", stats.map(|stats| &stats.findings))
        .with("latency", monitor.latency())
        .with_dropped("sets_under_overload", monitor.dropped_sets())
        .with_dropped("in_assembly", collector.losses())
        .with_dropped("damaged_frames", stats.map(|stats| &stats.damaged_frames))
        .with_stages(stats.into_iter().flat_map(|stats| stats.stage_seconds))
}

impl Outputs {
    fn take(&mut self, set: &DetectedSet, mut status: SetStatus) -> Result<()> {
        let at = FrameTime { frame: set.index, time: set.time };
        if self.newest.replace(at).is_none() {
            status.events.insert(0, at.info("started", "", "started counting".to_owned()));
        }
        let mut events = Vec::new();
        let mut monitor =
            MonitorSink { publisher: &self.publisher, set, status: &status, events: &mut events };
        self.dataset.push(at, set.cameras_ok(), &set.heads, &mut monitor)?;
        events.iter().try_for_each(|event| self.dataset.log(event))
    }

    fn finish(mut self) -> Result<Summary> {
        if let Some(at) = self.newest {
            self.dataset.log(&at.info("stopped", "", "stopped counting".to_owned()))?;
        }
        self.dataset.finish()
    }
}
