//! A file of detections through the stages after detection.

use std::path::Path;
use std::time::Instant;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::statistics::common_divisor;
use pedway_core::{Detection, Site, Timestamp};
use pedway_dataset::{DatasetError, Detections, Input, ReadOptions, too_many_rows};

use crate::downstream::{Downstream, DownstreamError, Summary};
use crate::results::StagedResults;
use crate::{PipelineError, RouteHistory, RunRecord};

/// Every frame gets a row of occupancy, so frame numbers must not run away from the data. A file
/// may span a day's frames, and this many more for each of its rows.
const SPARE_SECS: f64 = 86_400.0;
const MAX_FRAMES_PER_ROW: u64 = 100;

/// Three centuries: a larger frame number is a time stamp.
const MAX_FRAME_SECS: f64 = 1e10;

/// Writes the dataset of the detections in `input` into `out_dir`, as [`replay`](crate::replay)
/// does of a recording. `on_progress` is told the frames done and the frames in all.
///
/// The file has the columns `frame,x,y`, and may have `height` and `score`. It is streamed if it
/// is in frame order, and otherwise sorted in memory.
pub fn track_file(
    site: &Site,
    input: &Path,
    out_dir: &Path,
    on_progress: impl FnMut(u64, u64),
) -> Result<Summary, PipelineError> {
    track_input(
        site,
        Input::new(input, ReadOptions::default()),
        &RouteHistory::default(),
        out_dir,
        on_progress,
    )
}

/// As [`track_file`], for a file whose columns or unit must be given, with live routes that start
/// from `history`.
pub fn track_input(
    site: &Site,
    file: Input,
    history: &RouteHistory,
    out_dir: &Path,
    mut on_progress: impl FnMut(u64, u64),
) -> Result<Summary, PipelineError> {
    let (start, input) = (Instant::now(), file.path());
    let (stats, sorted) = check_file(site, file)?;
    let frames = stats.frames(site, input)?;
    stats.warn(site, input);

    let results = StagedResults::create(out_dir)?;
    let downstream = Downstream::create_with(site, history, results.path())?;
    let mut feeder = FrameFeeder { site, downstream, frame: frames.start, heads: Vec::new() };
    let mut take = |frame: u64, head| {
        if frame > feeder.frame {
            on_progress(frame.min(frames.end) - frames.start, frames.end - frames.start);
        }
        feeder.advance_to(frame.min(frames.end))?;
        feeder.heads.push(head);
        Ok::<(), PipelineError>(())
    };
    match sorted {
        Some(rows) => rows.into_iter().try_for_each(|(frame, head)| take(frame, head))?,
        None => read(site, file, take)?,
    }
    feeder.advance_to(frames.end)?;
    let summary = feeder.downstream.finish()?;
    let stage_secs: f64 = summary.stage_seconds.iter().map(|(_, secs)| secs).sum();
    let read_secs = start.elapsed().as_secs_f64() - stage_secs;
    stats.warn_if_untracked(&summary, input);
    let doubts = summary.warn_of_doubt(input, "check the unit, and the site's `fps`");

    let picture_secs = results.publish(site, &summary, None)?;
    RunRecord::new("track", site, summary.frames)
        .with_input(input)
        .with("learnt_from", history.sources())
        .with("doubts", doubts)
        .with_dropped("detections_outside_area", stats.outside)
        .with_stages(summary.stage_seconds)
        .with_stages([("decode", read_secs), ("picture", picture_secs)])
        .write(out_dir)?;
    Ok(summary)
}

/// Gives every frame to a [`Downstream`], those that the file skips too.
struct FrameFeeder<'a> {
    site: &'a Site,
    downstream: Downstream,
    /// The frame whose heads are being gathered.
    frame: u64,
    heads: Vec<Detection>,
}

impl FrameFeeder<'_> {
    fn advance_to(&mut self, frame: u64) -> Result<(), DownstreamError> {
        // The file does not say which cameras delivered, so none is reported as down.
        let cameras_ok = self.site.cameras.len().max(1);
        while self.frame < frame {
            let time = Timestamp::of_untimed_frame(self.frame, self.site.fps);
            self.downstream.push(self.frame, time, cameras_ok, &self.heads)?;
            self.heads.clear();
            self.frame += 1;
        }
        Ok(())
    }
}

/// What a first reading shows.
#[derive(Default)]
struct FileStats {
    rows: u64,
    outside: u64,
    strong: u64,
    /// The least and the greatest frame number.
    frames: Option<[u64; 2]>,
    is_shuffled: bool,
    /// The greatest number that divides every step between frames.
    frame_step: u64,
}

type Rows = Vec<(u64, Detection)>;

/// Checks the whole file before anything is written. Gives its rows if it cannot be streamed.
fn check_file(site: &Site, file: Input) -> Result<(FileStats, Option<Rows>), DatasetError> {
    let (mut stats, mut rows) = (FileStats::default(), Vec::new());
    let is_pipe = !file.path().is_file();
    read(site, file, |frame, head| {
        stats.add(site, frame, &head);
        rows.extend(is_pipe.then_some((frame, head)));
        Ok::<(), DatasetError>(())
    })?;
    if stats.is_shuffled && !is_pipe {
        read(site, file, |frame, head| {
            rows.push((frame, head));
            Ok::<(), DatasetError>(())
        })?;
    }
    rows.sort_by_key(|&(frame, _)| frame);
    if let Some(crowd) = rows.chunk_by(|a, b| a.0 == b.0).find(|frame| frame.len() > MAX_PEOPLE) {
        return Err(DatasetError::in_file(
            file.path(),
            too_many_rows(format_args!("frame {}", crowd[0].0)),
        ));
    }
    let is_held = is_pipe || stats.is_shuffled;
    Ok((stats, is_held.then_some(rows)))
}

impl FileStats {
    fn add(&mut self, site: &Site, frame: u64, head: &Detection) {
        let [first, last] = self.frames.unwrap_or([frame; 2]);
        self.frames = Some([first.min(frame), last.max(frame)]);
        self.frame_step = common_divisor(self.frame_step, frame.abs_diff(first));
        self.is_shuffled |= frame < last;
        self.rows += 1;
        self.outside += u64::from(!site.area.contains(head.x_m, head.y_m));
        self.strong += u64::from(head.score >= site.detect.threshold);
    }

    /// From 0, unless the file begins more than a day after that.
    fn frames(&self, site: &Site, input: &Path) -> Result<std::ops::Range<u64>, DatasetError> {
        let Some([first, last]) = self.frames else { return Ok(0..0) };
        let spare_frames = (SPARE_SECS * site.fps) as u64;
        if last - first > spare_frames + MAX_FRAMES_PER_ROW * self.rows {
            let cause = format!(
                "frames {first} and {last} are too far apart for {} rows; count the frames one by \
                 one, and look for a mistyped number",
                self.rows
            );
            return Err(DatasetError::in_file(input, cause));
        }
        Ok(if first <= spare_frames { 0 } else { first }..last + 1)
    }

    fn warn(&self, site: &Site, input: &Path) {
        let (input, Self { rows, outside, .. }) = (input.display(), self);
        if 2 * outside > *rows {
            tracing::warn!(
                "{input}: {outside} of {rows} detections are outside the area of {:?} (x {:?}, y \
                 {:?}); check the site, and that x and y are in metres",
                site.name,
                site.area.x,
                site.area.y
            );
        }
        if self.strong == 0 && *rows > 0 {
            let threshold = site.detect.threshold;
            tracing::warn!("{input}: no score reaches {threshold}; lower detect.threshold");
        }
    }

    fn warn_if_untracked(&self, summary: &Summary, input: &Path) {
        let (input, step) = (input.display(), self.frame_step);
        if summary.people > 0 || self.strong == 0 || self.outside == self.rows {
            return;
        }
        match step {
            0 | 1 => tracing::warn!("{input}: no head could be followed; check the site's fps"),
            _ => tracing::warn!(
                "{input}: no head could be followed, as only one frame in {step} has rows; divide \
                 the frame numbers and the site's fps by {step}"
            ),
        }
    }
}

fn read<E: From<DatasetError>>(
    site: &Site,
    input: Input,
    mut visit: impl FnMut(u64, Detection) -> Result<(), E>,
) -> Result<(), E> {
    let mut file = Detections::of(input)?;
    let (mut run_frame, mut run_rows) = (0, 0);
    while let Some((frame, head)) = file.next_head()? {
        (run_frame, run_rows) = (frame, if frame == run_frame { run_rows + 1 } else { 1 });
        if frame as f64 / site.fps > MAX_FRAME_SECS {
            return Err(file
                .row_error(format!("frame {frame} is too large; count frames from 0"))
                .into());
        } else if run_rows > MAX_PEOPLE {
            return Err(file.row_error(too_many_rows(format_args!("frame {frame}"))).into());
        }
        visit(frame, head)?;
    }
    Ok(())
}
