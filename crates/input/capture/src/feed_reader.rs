//! Recordings that hold each camera's frames apart, to be assembled by time.

use std::path::Path;

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_core::{Site, Timestamp};

use crate::error::{CaptureError, Result, invalid};
use crate::feed::Feed;
use crate::stored_site::is_placed;
use crate::time_check::TimeCheckedFeed;
use crate::warnings::Warnings;
use crate::{Assembler, EncodedSet, Losses, measure_fps};

/// Frames of each camera from which the rate is measured.
const SAMPLED_FRAMES: usize = 64;

/// Fewer frames than this are not trusted over the site's rate.
const FRAMES_TO_OVERRULE: usize = 5;

/// A rate this near the site's is the site's. The assembler's clock follows the difference.
const FPS_TOLERANCE: f64 = 0.02;

/// A camera that starts this much after another may well be on another clock.
const SUSPECT_DELAY_SECS: f64 = 5.0;

/// The feeds of all cameras of a site, read as sets.
pub(crate) struct FeedReader {
    feeds: Vec<TimeCheckedFeed>,
    assembler: Assembler,
}

impl FeedReader {
    /// Looks at the start of each feed, and completes `site` with what that shows.
    pub(crate) fn start(
        mut feeds: Vec<Box<dyn Feed>>,
        site: &mut Site,
        path: &Path,
        warnings: &Warnings,
    ) -> Result<Self> {
        check_untimed(&feeds, site, path, warnings)?;
        let times = sample_times(&mut feeds)?;
        if times.iter().all(Vec::is_empty) {
            return Err(CaptureError::NoFrames { path: path.to_owned() });
        }
        for ((camera, feed), times) in site.cameras.iter_mut().zip(&feeds).zip(&times) {
            if times.is_empty() {
                warnings.add(path, format!("camera {:?} has no frames", camera.id));
            }
            let metadata = feed.metadata();
            if metadata.is_metric && camera.depth_unit_mm != 1.0 {
                let id = &camera.id;
                warnings.add(
                    path,
                    format!("camera {id:?} gives metres or disparity; its unit is not used"),
                );
            }
            metadata.complete(camera);
            metadata.warn_of_differences(camera, path, warnings);
        }
        warn_of_late_starts(&times, site, path, warnings);

        let least_frames = if is_placed(site) { FRAMES_TO_OVERRULE } else { 2 };
        let sampled = times.iter().filter(|times| times.len() >= least_frames);
        let rates: Vec<f64> = sampled.filter_map(|times| measure_fps(times)).collect();
        if let Some(fps) = other_rate(&rates, site.fps) {
            if is_placed(site) {
                let stated = site.fps;
                let cause =
                    format!("frames come at {fps} Hz, not the site's {stated}; using {fps}");
                warnings.add(path, cause);
            }
            site.fps = fps;
        }
        let feeds = feeds.into_iter().zip(&site.cameras);
        let feeds = feeds
            .map(|(feed, camera)| TimeCheckedFeed::new(feed, camera, site.fps, path))
            .collect();
        Ok(Self { feeds, assembler: Assembler::new(site) })
    }

    pub(crate) fn len_hint(&self) -> Option<u64> {
        self.feeds.iter().filter_map(|checked| checked.feed.metadata().frames).max()
    }

    pub(crate) fn next_set(&mut self) -> Result<Option<EncodedSet>> {
        while let Some(camera) = self.assembler.wanted() {
            match self.feeds[camera].next_frame()? {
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

/// Refuses a mix of timed and untimed cameras. Without times, only the order of the files says to
/// which set each belongs.
fn check_untimed(
    feeds: &[Box<dyn Feed>],
    site: &Site,
    path: &Path,
    warnings: &Warnings,
) -> Result<()> {
    let cameras =
        || site.cameras.iter().map(|camera| &camera.id).zip(feeds.iter().map(|f| f.metadata()));
    let Some((id, untimed)) = cameras().find(|(_, metadata)| metadata.is_untimed) else {
        return Ok(());
    };
    if let Some((other, _)) = cameras().find(|(_, metadata)| !metadata.is_untimed) {
        let cause = format!(
            "camera {other:?} has times and camera {id:?} has none; give every camera a \
             timestamps.csv, or none"
        );
        return Err(invalid(path, cause));
    }
    if let Some((other, _)) = cameras().find(|(_, metadata)| metadata.frames != untimed.frames) {
        let cause = format!(
            "cameras {id:?} and {other:?} differ in their number of images; with no \
             timestamps.csv, those that are missing are taken to be the last"
        );
        warnings.add(path, cause);
    }
    Ok(())
}

fn warn_of_late_starts(times: &[Vec<Timestamp>], site: &Site, path: &Path, warnings: &Warnings) {
    let starts = site.cameras.iter().zip(times).filter_map(|(camera, times)| {
        Some((times.first()?.plus_secs(camera.time_offset_secs), &camera.id))
    });
    let (Some((first, early)), Some((last, late))) = (starts.clone().min(), starts.max()) else {
        return;
    };
    let secs = last.secs_since(first);
    if secs > SUSPECT_DELAY_SECS {
        let cause = format!(
            "camera {late:?} starts {secs:.3} s after {early:?}; if that is their clocks, set its \
             `time_offset_secs`"
        );
        warnings.add(path, cause);
    }
}

/// Reads the feeds in step, so that those which share a file share its reading too.
fn sample_times(feeds: &mut [Box<dyn Feed>]) -> Result<Vec<Vec<Timestamp>>> {
    let mut times = vec![Vec::new(); feeds.len()];
    for _ in 0..SAMPLED_FRAMES {
        for (feed, times) in feeds.iter_mut().zip(&mut times) {
            times.extend(feed.next_frame()?.map(|(time, _)| time));
        }
    }
    feeds.iter_mut().try_for_each(|feed| feed.rewind())?;
    Ok(times)
}

/// The fastest of `rates`, unless a camera keeps the `stated` one.
fn other_rate(rates: &[f64], stated: f64) -> Option<f64> {
    if rates.iter().any(|rate| (rate / stated - 1.0).abs() <= FPS_TOLERANCE) {
        return None;
    }
    let fastest = rates.iter().copied().reduce(f64::max)?;
    let is_whole = (fastest.round() / fastest - 1.0).abs() <= FPS_TOLERANCE / 2.0;
    let rounded = if is_whole { fastest.round() } else { (fastest * 100.0).round() / 100.0 };
    Some(rounded.clamp(MIN_FPS, MAX_FPS))
}
