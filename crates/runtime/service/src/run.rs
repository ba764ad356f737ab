//! The service: every part joined.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pedway_core::Site;
use pedway_notify::{Broker, Delivery, Webhook};
use pedway_pipeline::downstream::Summary;
use pedway_pipeline::{DetectionStats, RouteHistory, RunRecord};
use pedway_server::{Port, Server};
use pedway_store::{RunState, layout};

use crate::dataset::LiveDataset;
use crate::editor::Editor;
use crate::error::Result;
use crate::history::HistoryApi;
use crate::intake::{Collector, Input, Intake};
use crate::monitor::Monitor;
use crate::outputs::{Outputs, record_running};
use crate::publisher::Publisher;
use crate::recorder::Recorder;
use crate::sequencer::Sequencer;

/// What a run did, from its start to its stop.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The people, their routes and what the model expected, since the site was last edited.
    pub summary: Summary,
    /// How many frame sets were dropped under overload.
    pub dropped_sets: u64,
    /// How many times the site was edited.
    pub site_changes: u64,
}

/// A live run that has its folder and its port, and is ready for frames.
pub struct Service {
    site: Site,
    out: PathBuf,
    sequencer: Sequencer,
    outputs: Outputs,
    deliveries: Vec<Delivery>,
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
        record_running(&site, &dataset, out)?;
        let sequencer =
            Sequencer::new(Intake::new(input), dataset.next_frame(), dataset.newest_time());
        let monitor = Arc::new(Monitor::new(
            &site,
            out,
            sequencer.collector(),
            dataset.totals(),
            HistoryApi::open(out)?,
        ));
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
            outputs: Outputs::new(dataset, publisher),
            deliveries: Vec::new(),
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

    /// Lets the editor save to `site_file`, if the port was given a token for editing.
    pub fn edit(&mut self, site_file: &Path) {
        self.outputs.publisher.monitor.editor.get_or_init(|| Editor::new(site_file));
    }

    /// Also posts each event to `webhook`.
    pub fn post_to(&mut self, webhook: Webhook) -> Result<()> {
        self.deliveries.push(Delivery::start(&self.out, "webhook", webhook)?);
        Ok(())
    }

    /// Also publishes each event, and the counts, on `broker`.
    pub fn publish_on(&mut self, broker: Broker) -> Result<()> {
        let monitor = Arc::clone(&self.outputs.publisher.monitor);
        self.deliveries.push(Delivery::start(
            &self.out,
            "mqtt",
            broker.with_counts(move || monitor.messages()),
        )?);
        Ok(())
    }

    /// Works until the input ends or `stop` is set, and then completes the dataset.
    pub fn run(self, threads: NonZeroUsize, stop: &AtomicBool) -> Result<Outcome> {
        let Self { mut site, out, mut sequencer, mut outputs, deliveries: _deliveries } = self;
        let (start, collector, first_frame) =
            (Instant::now(), sequencer.collector(), outputs.dataset.next_frame());
        let (monitor, mut site_changes) = (Arc::clone(&outputs.publisher.monitor), 0);
        // The area shapes the height map, so an edit starts every stage afresh. The cameras go on.
        let (stats, have_outputs_failed) = loop {
            let (stats, have_outputs_failed) = outputs.count(&site, &mut sequencer, threads, stop);
            let Some(change) =
                monitor.editor.get().filter(|_| stats.is_ok()).and_then(Editor::take_change)
            else {
                break (stats, have_outputs_failed);
            };
            outputs = outputs.moved(&change, &out)?;
            (site, site_changes) = (change.site, site_changes + 1);
        };
        if have_outputs_failed {
            let frame = outputs.newest.map_or(first_frame, |at| at.frame);
            tracing::warn!("stopped at frame {frame}, with the frames before it in the journal");
            return Err(stats.expect_err("the outputs' error ends the work"));
        }

        let frames = outputs.dataset.next_frame();
        let (summary, recorded) = (outputs.finish()?, sequencer.finish());
        let record = RunRecord::new("run", &site, frames)
            .with("state", if stats.is_ok() { RunState::Stopped } else { RunState::Failed })
            .with("first_frame", first_frame)
            .with("threads", threads)
            .with("wall_seconds", start.elapsed().as_secs_f64())
            .with_stages(summary.stage_seconds);
        with_losses(record, stats.as_ref().ok(), &monitor, &collector).write(&out)?;
        monitor.history.catch_up().ok();
        stats.and(recorded)?;
        Ok(Outcome { summary, dropped_sets: monitor.dropped_sets(), site_changes })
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
