use std::path::Path;

use pedway_core::{Detection, Site, Timestamp};
use pedway_store::TableFiles;

use super::csv::{CsvSink, OutputSink};
use super::{Checkpoint, DownstreamError, LiveFrame, Output, Sink, Stages, Summary};
use crate::RouteHistory;

/// Detections in, dataset out: the [`Stages`] together with the one sink that writes their tables.
pub struct Downstream {
    stages: Stages,
    sink: Box<dyn Sink + Send>,
}

impl Downstream {
    /// Writes the tables into `out_dir`, which must exist, replacing any that are there. It fails
    /// if they cannot be created, or belong to a live run.
    pub fn create(site: &Site, out_dir: &Path) -> Result<Self, DownstreamError> {
        Self::create_with(site, &RouteHistory::default(), out_dir)
    }

    pub(crate) fn create_with(
        site: &Site,
        history: &RouteHistory,
        out_dir: &Path,
    ) -> Result<Self, DownstreamError> {
        let create = |schemas: Vec<_>| {
            pedway_store::claim::spare_live_runs(&out_dir.join(super::TRAJECTORIES.file_name))
                .map_err(std::io::Error::other)?;
            TableFiles::create(out_dir, &schemas)
        };
        let sink = Box::new(CsvSink::open(site, create).map_err(DownstreamError::Io)?);
        Ok(Self {
            stages: Stages::new(site, out_dir, Checkpoint::default().or_history(history)),
            sink,
        })
    }

    pub(crate) fn without_tables(site: &Site, history: &RouteHistory) -> Self {
        let checkpoint = Checkpoint::default().or_history(history);
        Self { stages: Stages::new(site, &std::env::temp_dir(), checkpoint), sink: Box::new(()) }
    }

    /// Goes on from `checkpoint`, giving its lines to `output`. A long backlog is kept in a
    /// nameless file in `scratch_dir`.
    pub fn resume(
        site: &Site,
        scratch_dir: &Path,
        checkpoint: Checkpoint,
        output: Box<dyn Output>,
    ) -> Self {
        let sink = Box::new(OutputSink::new(site, output));
        Self { stages: Stages::new(site, scratch_dir, checkpoint), sink }
    }

    /// Takes the heads of one frame set, as [`Stages::push`] does.
    pub fn push(
        &mut self,
        frame: u64,
        time: Timestamp,
        cameras_ok: usize,
        detections: &[Detection],
    ) -> Result<&LiveFrame, DownstreamError> {
        self.stages.push(frame, time, cameras_ok, detections, &mut *self.sink)
    }

    pub(crate) fn newest(&self) -> &LiveFrame {
        self.stages.newest()
    }

    /// The state to [`resume`](Self::resume) from, as [`Stages::checkpoint`] gives it.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.stages.checkpoint()
    }

    /// Ends every track and writes all that is left.
    pub fn finish(mut self) -> Result<Summary, DownstreamError> {
        self.stages.finish(&mut *self.sink)
    }
}
