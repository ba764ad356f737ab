//! Frame sets from any source, pushed one at a time.

use std::path::Path;

use pedway_capture::{DepthChecks, EncodedSet};
use pedway_core::Site;

use crate::downstream::{Downstream, LiveFrame, Summary};
use crate::heads::HeadFinder;
use crate::results::{BusiestMap, StagedResults};
use crate::{PipelineError, RouteHistory, RunRecord};

/// What a message calls the input.
const NAME: &str = "the stream";

/// Every stage on the caller's thread: depth in, and who is where out. The frame sets of a recording
/// give the same tables as its [`replay`](crate::replay).
///
/// ```
/// use pedway_capture::EncodedSet;
/// use pedway_core::{DepthImage, Site, Timestamp};
/// use pedway_pipeline::{RouteHistory, Stream};
///
/// let site = Site::glow();
/// let mut stream = Stream::new(&site, &RouteHistory::default(), None)?;
/// let frames = vec![Some(DepthImage::blank(640, 480).into()); site.cameras.len()];
/// let live = stream.push(EncodedSet { index: 0, time: Timestamp::UNTIMED_START, frames })?;
/// assert_eq!((live.people.len(), live.occupancy.cameras_ok), (0, 8));
/// assert_eq!(stream.finish()?.frames, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stream {
    site: Site,
    learnt_from: Vec<String>,
    /// It is taken by a push that fails, which leaves the stages out of step.
    finder: Option<HeadFinder>,
    downstream: Downstream,
    results: Option<StagedResults>,
    busiest: BusiestMap,
    depth_checks: DepthChecks,
    /// What has been logged of frames that cannot show the site's floor.
    doubts: Vec<String>,
}

impl Stream {
    /// With an `out_dir`, the dataset appears there at [`finish`](Self::finish). It fails if a
    /// camera of the site has no intrinsics, or if the folder cannot be written.
    pub fn new(
        site: &Site,
        history: &RouteHistory,
        out_dir: Option<&Path>,
    ) -> Result<Self, PipelineError> {
        let finder = Some(HeadFinder::new(site)?);
        let results = out_dir.map(StagedResults::create).transpose()?;
        let downstream = match &results {
            Some(results) => Downstream::create_with(site, history, results.path())?,
            None => Downstream::without_tables(site, history),
        };
        Ok(Self {
            site: site.clone(),
            learnt_from: history.sources(),
            finder,
            downstream,
            results,
            busiest: BusiestMap::default(),
            depth_checks: DepthChecks::default(),
            doubts: Vec::new(),
        })
    }

    /// Takes the next frame set, and says what is known now. It fails on a frame of the wrong size,
    /// on a number that does not rise, and if the tables cannot be written. The stream is of no
    /// further use then.
    pub fn push(&mut self, set: EncodedSet) -> Result<&LiveFrame, PipelineError> {
        let mut finder = self.finder.take().ok_or(PipelineError::StreamFailed)?;
        self.check_depth(Some(&set));
        finder.push(set, |set| {
            let live = self.downstream.push(set.index, set.time, set.cameras_ok(), &set.heads)?;
            self.busiest.consider(live.people.len(), &set.map);
            Ok(())
        })?;
        self.finder = Some(finder);
        Ok(self.downstream.newest())
    }

    /// Ends every track, and moves the dataset into place if there is one.
    pub fn finish(mut self) -> Result<Summary, PipelineError> {
        self.check_depth(None);
        let work = self.finder.ok_or(PipelineError::StreamFailed)?.stats;
        let summary = self.downstream.finish()?;
        self.doubts.extend(summary.warn_of_doubt(Path::new(NAME), Summary::CAMERA_REMEDY));
        if let Some(results) = self.results {
            let picture_secs = results.publish(&self.site, &summary, Some(&self.busiest))?;
            RunRecord::of_depth("stream", &self.site, &work, &summary)
                .with("learnt_from", self.learnt_from)
                .with("doubts", self.doubts)
                .with_stages([("picture", picture_secs)])
                .write(results.out_dir())?;
        }
        Ok(summary)
    }

    fn check_depth(&mut self, set: Option<&EncodedSet>) {
        for fault in self.depth_checks.look(set, &self.site, true) {
            let doubt = format!("{NAME}: {fault}");
            tracing::warn!("{doubt}");
            self.doubts.push(doubt);
        }
    }
}
