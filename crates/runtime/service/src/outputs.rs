//! From frame sets to the dataset and to whoever is watching, at one site after another.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pedway_core::{Site, Timestamp};
use pedway_pipeline::downstream::Summary;
use pedway_pipeline::{DetectedSet, DetectionStats, RunRecord, find_heads};
use pedway_store::RunState;

use crate::dataset::LiveDataset;
use crate::editor::{Editor, SiteChange};
use crate::error::Result;
use crate::event::{Event, FrameTime};
use crate::publisher::{MonitorSink, Publisher};
use crate::sequencer::{Sequencer, SetStatus};

/// More sets than the stages ever hold at once.
const SETS_UNDER_WAY: usize = 256;

/// Takes each set's heads to the dataset, and to whoever is watching.
pub(crate) struct Outputs {
    pub(crate) dataset: LiveDataset,
    pub(crate) publisher: Publisher,
    pub(crate) newest: Option<FrameTime>,
    /// What has happened since the newest set, and goes out with the next.
    waiting: Vec<Event>,
}

impl Outputs {
    pub(crate) fn new(dataset: LiveDataset, publisher: Publisher) -> Self {
        Self { dataset, publisher, newest: None, waiting: Vec::new() }
    }

    /// Counts at `site` until the input ends or an edit is saved. It also returns whether it was the
    /// outputs that failed.
    pub(crate) fn count(
        &mut self,
        site: &Site,
        sequencer: &mut Sequencer,
        threads: NonZeroUsize,
        stop: &AtomicBool,
    ) -> (Result<DetectionStats>, bool) {
        let (collector, monitor) = (sequencer.collector(), Arc::clone(&self.publisher.monitor));
        let (to_outputs, statuses) = crossbeam_channel::bounded(SETS_UNDER_WAY);
        let source = || {
            if monitor.editor.get().is_some_and(Editor::has_change) {
                return Ok(None);
            }
            let Some((set, status)) = sequencer.next(stop)? else { return Ok(None) };
            Ok(to_outputs.send(status).ok().map(|()| set))
        };
        let mut has_failed = false;
        let stats = find_heads(site, threads, source, |set| {
            let status = statuses.recv().expect("a set's status is sent before it");
            self.take(set, status).inspect_err(|_| {
                has_failed = true;
                // The source may be waiting for frames that never come.
                collector.close();
            })
        });
        (stats, has_failed)
    }

    /// Goes on at the site that was saved.
    pub(crate) fn moved(
        self,
        SiteChange { site, message }: &SiteChange,
        out: &Path,
    ) -> Result<Self> {
        let (dataset, mut waiting) = (self.dataset.moved_to(site)?, self.waiting);
        record_running(site, &dataset, out)?;
        let time = dataset.newest_time().unwrap_or(Timestamp::UNTIMED_START);
        let at = self.newest.unwrap_or(FrameTime { frame: dataset.next_frame(), time });
        waiting.push(at.info("site_changed", "", message.clone()));
        waiting.extend(self.publisher.monitor.move_to(site, dataset.totals(), at));
        Ok(Self { dataset, waiting, publisher: self.publisher, newest: self.newest })
    }

    fn take(&mut self, set: &DetectedSet, mut status: SetStatus) -> Result<()> {
        let at = FrameTime { frame: set.index, time: set.time };
        if self.newest.replace(at).is_none() {
            status.events.insert(0, at.info("started", "", "started counting".to_owned()));
        }
        status.events.splice(0..0, self.waiting.drain(..));
        let mut events = Vec::new();
        let mut monitor =
            MonitorSink { publisher: &self.publisher, set, status: &status, events: &mut events };
        self.dataset.push(at, set.cameras_ok(), &set.heads, &mut monitor)?;
        events.iter().try_for_each(|event| self.dataset.log(event))
    }

    pub(crate) fn finish(mut self) -> Result<Summary> {
        self.waiting.iter().try_for_each(|event| self.dataset.log(event))?;
        if let Some(at) = self.newest {
            self.dataset.log(&at.info("stopped", "", "stopped counting".to_owned()))?;
        }
        self.dataset.finish()
    }
}

pub(crate) fn record_running(site: &Site, dataset: &LiveDataset, out: &Path) -> Result<()> {
    Ok(RunRecord::new("run", site, dataset.next_frame())
        .with("state", RunState::Running)
        .write(out)?)
}
