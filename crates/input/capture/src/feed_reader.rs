//! Recordings that hold each camera's frames apart, to be assembled by time.

use std::path::Path;

use pedway_core::{Camera, Site};

use crate::error::{CaptureError, Result};
use crate::feed::{CameraMetadata, Feed};
use crate::frame::Content;
use crate::stored_site::is_placed;
use crate::timing::{Survey, TimeCheckedFeed, agreed_rate, align_clocks};
use crate::warnings::Warnings;
use crate::{Assembler, EncodedSet, Losses, byte_order};

/// Fewer frames than this are not trusted over the site's rate.
const FRAMES_TO_OVERRULE: usize = 5;

/// The feeds of all cameras of a site, read as sets.
pub(crate) struct FeedReader {
    feeds: Vec<TimeCheckedFeed>,
    /// Whether each camera's pixels have their bytes the wrong way round.
    are_swapped: Vec<bool>,
    assembler: Assembler,
}

impl FeedReader {
    /// Surveys the feeds, and completes `site` with what that shows.
    pub(crate) fn start(
        mut feeds: Vec<Box<dyn Feed>>,
        site: &mut Site,
        path: &Path,
        warnings: &Warnings,
    ) -> Result<Self> {
        let surveys = Survey::of_each(&mut feeds, site.fps)?;
        if surveys.iter().all(|survey| survey.times.is_empty()) {
            return Err(CaptureError::NoFrames { path: path.to_owned() });
        }
        let metadata: Vec<_> = feeds.iter().map(|feed| feed.metadata()).collect();
        let mut are_swapped = Vec::new();
        for ((camera, &metadata), survey) in site.cameras.iter_mut().zip(&metadata).zip(&surveys) {
            let mut remarks = remarks_on(camera, metadata, survey);
            metadata.complete(camera);
            metadata.warn_of_differences(camera, path, warnings);
            let samples: Vec<_> =
                survey.samples.iter().map(|it| it.clone().of_camera(camera)).collect();
            are_swapped.push(!metadata.is_metric && byte_order::is_swapped(&samples));
            if are_swapped.last() == Some(&true) {
                remarks.push("has the two bytes of each pixel swapped; they are put right".into());
            }
            remarks
                .iter()
                .for_each(|it| warnings.add(path, format!("camera {:?} {it}", camera.id)));
        }
        let shifts_secs = align_clocks(&metadata, &surveys, site, path, warnings)?;
        settle_rate(&surveys, site, path, warnings);

        let cameras = site.cameras.iter().zip(&surveys).zip(shifts_secs);
        let checked =
            feeds.into_iter().zip(cameras).map(|(feed, ((camera, survey), shift_secs))| {
                TimeCheckedFeed::new(feed, (camera, survey, shift_secs), site.fps, path, warnings)
            });
        Ok(Self { feeds: checked.collect(), are_swapped, assembler: Assembler::new(site) })
    }

    pub(crate) fn len_hint(&self) -> Option<u64> {
        self.feeds.iter().filter_map(|checked| checked.feed.metadata().frames).max()
    }

    pub(crate) fn next_set(&mut self) -> Result<Option<EncodedSet>> {
        while let Some(camera) = self.assembler.wanted() {
            match self.feeds[camera].next_frame()? {
                Some((time, frame)) if self.are_swapped[camera] => {
                    self.assembler.push(camera, time, Content::Swapped(frame.content).into_frame());
                }
                Some((time, frame)) => self.assembler.push(camera, time, frame),
                None => self.assembler.end_camera(camera),
            }
        }
        Ok(self.assembler.pop())
    }

    pub(crate) fn losses(&self) -> Losses {
        let mut losses = self.assembler.losses();
        for (camera, checked) in losses.cameras.iter_mut().zip(&self.feeds) {
            camera.mistimed += checked.outlier_frames;
        }
        losses
    }
}

/// What is odd about a camera's frames, each as the rest of a sentence about it.
fn remarks_on(camera: &Camera, metadata: CameraMetadata, survey: &Survey) -> Vec<String> {
    let remarks = [
        survey.times.is_empty().then(|| "has no frames".to_owned()),
        (metadata.is_metric && camera.depth_unit_mm != 1.0)
            .then(|| "gives floats or disparity; its unit is not used".to_owned()),
        survey.uses_log_times.then(|| {
            "has stamps that are no times of frames; those of logging are used".to_owned()
        }),
        survey.other_logged_fps().map(|fps| {
            format!(
                "was logged at {fps:.1} Hz, which its stamps contradict; they are used, so unless \
                 the bag was played or written at another speed, speeds will be wrong"
            )
        }),
    ];
    remarks.into_iter().flatten().collect()
}

fn settle_rate(surveys: &[Survey], site: &mut Site, path: &Path, warnings: &Warnings) {
    let least_frames = if is_placed(site) { FRAMES_TO_OVERRULE } else { 2 };
    let sampled = surveys.iter().filter(|survey| survey.times.len() >= least_frames);
    let rates: Vec<f64> = sampled.filter_map(|survey| survey.fps(site.fps)).collect();
    let (stated, fps) = (site.fps, agreed_rate(&rates, site.fps));
    if fps != stated && is_placed(site) {
        warnings
            .add(path, format!("frames come at {fps} Hz, not the site's {stated}; using {fps}"));
    }
    site.fps = fps;
}
