//! Recordings that hold each camera's frames apart, to be assembled by time.

use std::path::Path;

use pedway_core::limits::{MAX_FPS, MIN_FPS};
use pedway_core::{Camera, Intrinsics, Site, Timestamp};

use crate::error::{Result, invalid};
use crate::losses::Warnings;
use crate::stored_site::is_placed;
use crate::timeline::Timeline;
use crate::{Assembler, EncodedFrame, EncodedSet, Losses, measure_fps};

/// Frames of each camera from which the rate is measured.
const SAMPLED_FRAMES: usize = 64;

/// Fewer frames than this are not trusted over the site's rate.
const FRAMES_TO_OVERRULE: usize = 5;

/// A rate this near the site's is the site's. The assembler's clock follows the difference.
const FPS_TOLERANCE: f64 = 0.02;

/// A camera that starts this much after another may well be on another clock.
const SUSPECT_DELAY_SECS: f64 = 5.0;

/// One camera's frames, in the order in which they were stored.
pub(crate) trait Feed: Send {
    fn next_frame(&mut self) -> Result<Option<(Timestamp, EncodedFrame)>>;

    fn rewind(&mut self) -> Result<()>;

    /// Complete once the first frames have been read.
    fn facts(&self) -> Facts;
}

/// What a recording says of a camera.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    pub(crate) intrinsics: Option<Intrinsics>,
    pub(crate) depth_unit_mm: Option<f64>,
    /// Whether it holds metres, which the decoder turns into millimetres whatever the site says.
    pub(crate) is_metric: bool,
    pub(crate) mirrored: Option<bool>,
    pub(crate) frames: Option<u64>,
    /// Whether its times are made up from the frame rate.
    pub(crate) is_untimed: bool,
}

impl Facts {
    /// Fills in what the site left to the recording.
    pub(crate) fn complete(self, camera: &mut Camera) {
        if camera.intrinsics.is_none() {
            camera.intrinsics = self.intrinsics;
            camera.mirrored |= self.mirrored == Some(true);
        }
        if camera.depth_unit_mm == 1.0 || self.is_metric {
            camera.depth_unit_mm = self.depth_unit_mm.unwrap_or(1.0);
        }
    }

    /// The site has the last word, but may have it by oversight.
    pub(crate) fn warn_of_differences(self, camera: &Camera, path: &Path, warnings: &Warnings) {
        let mirrored = self.mirrored.filter(|&stored| stored != camera.mirrored);
        let unit_mm = self.depth_unit_mm.filter(|&stored| stored != camera.depth_unit_mm);
        let settings = [
            mirrored.map(|stored| format!("mirrored = {stored}")),
            unit_mm.map(|stored| format!("depth_unit_mm = {stored}")),
        ];
        for setting in settings.iter().flatten() {
            let id = &camera.id;
            warnings.add(path, format!("says `{setting}` of camera {id:?}; the site's is used"));
        }
    }
}

/// The feeds of all cameras of a site, read as sets.
pub(crate) struct Feeds {
    timelines: Vec<Timeline>,
    assembler: Assembler,
}

impl Feeds {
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
            return Err(invalid(path, "holds no whole depth frame"));
        }
        for ((camera, feed), times) in site.cameras.iter_mut().zip(&feeds).zip(&times) {
            if times.is_empty() {
                warnings.add(path, format!("camera {:?} has no frames", camera.id));
            }
            let facts = feed.facts();
            if facts.is_metric && camera.depth_unit_mm != 1.0 {
                let id = &camera.id;
                warnings.add(path, format!("camera {id:?} gives metres; its unit is not used"));
            }
            facts.complete(camera);
            facts.warn_of_differences(camera, path, warnings);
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
        let timelines = feeds.into_iter().zip(&site.cameras);
        let timelines =
            timelines.map(|(feed, camera)| Timeline::new(feed, camera, site.fps, path)).collect();
        Ok(Self { timelines, assembler: Assembler::new(site) })
    }

    pub(crate) fn len_hint(&self) -> Option<u64> {
        self.timelines.iter().filter_map(|timeline| timeline.feed.facts().frames).max()
    }

    pub(crate) fn next_set(&mut self) -> Result<Option<EncodedSet>> {
        while let Some(camera) = self.assembler.wanted() {
            match self.timelines[camera].next_frame()? {
                Some((time, frame)) => self.assembler.push(camera, time, frame),
                None => self.assembler.end_camera(camera),
            }
        }
        Ok(self.assembler.pop())
    }

    pub(crate) fn losses(&self) -> Losses {
        let mut losses = self.assembler.losses();
        for (camera, timeline) in losses.cameras.iter_mut().zip(&self.timelines) {
            camera.mistimed += timeline.wild_frames;
        }
        losses
    }
}

/// Without times, only the place of a file says to which set it belongs.
fn check_untimed(
    feeds: &[Box<dyn Feed>],
    site: &Site,
    path: &Path,
    warnings: &Warnings,
) -> Result<()> {
    let cameras =
        || site.cameras.iter().map(|camera| &camera.id).zip(feeds.iter().map(|f| f.facts()));
    let Some((id, untimed)) = cameras().find(|(_, facts)| facts.is_untimed) else { return Ok(()) };
    if let Some((other, _)) = cameras().find(|(_, facts)| !facts.is_untimed) {
        let cause = format!(
            "camera {other:?} has times and camera {id:?} has none; give every camera a \
             timestamps.csv, or none"
        );
        return Err(invalid(path, cause));
    }
    if let Some((other, _)) = cameras().find(|(_, facts)| facts.frames != untimed.frames) {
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
