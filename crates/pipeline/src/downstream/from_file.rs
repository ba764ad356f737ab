//! A file of detections through the stages after detection.

use std::path::Path;
use std::time::Instant;

use pedway_core::limits::MAX_PEOPLE;
use pedway_core::{Detection, Site, Timestamp};
use pedway_picture::tracks_picture;
use pedway_table::{Table, TableError};

use super::{Downstream, DownstreamError, RESULTS, Summary};
use crate::error::writing;
use crate::staging::Staging;
use crate::{PICTURE_FILE, PipelineError, RUN_FILE, RunRecord};

/// Nobody is this tall, so the column is in another unit.
const MAX_HEIGHT_M: f64 = 4.0;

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
    mut on_progress: impl FnMut(u64, u64),
) -> Result<Summary, PipelineError> {
    let start = Instant::now();
    let (survey, sorted) = survey(site, input)?;
    let frames = survey.frames(site, input)?;
    survey.warn(site, input);

    let staging = Staging::create(out_dir, Path::new(RUN_FILE))?;
    let downstream = Downstream::create(site, staging.path())?;
    let mut feed = Feed { site, downstream, frame: frames.start, heads: Vec::new() };
    let mut take = |frame: u64, head| {
        if frame > feed.frame {
            on_progress(frame.min(frames.end) - frames.start, frames.end - frames.start);
        }
        feed.advance_to(frame.min(frames.end))?;
        feed.heads.push(head);
        Ok::<(), PipelineError>(())
    };
    match sorted {
        Some(rows) => rows.into_iter().try_for_each(|(frame, head)| take(frame, head))?,
        None => read(site, input, take)?,
    }
    feed.advance_to(frames.end)?;
    let summary = feed.downstream.finish()?;
    let stage_secs: f64 = summary.stage_seconds.iter().map(|(_, secs)| secs).sum();
    let read_secs = start.elapsed().as_secs_f64() - stage_secs;

    let picture = staging.path().join(PICTURE_FILE);
    tracks_picture(site, None, &summary.trails).save_png(&picture).map_err(writing(&picture))?;
    let picture_secs = start.elapsed().as_secs_f64() - stage_secs - read_secs;
    for name in RESULTS.into_iter().chain([PICTURE_FILE]) {
        staging.publish(name, &out_dir.join(name))?;
    }
    RunRecord::new("track", site, summary.frames)
        .with("input", std::path::absolute(input).as_deref().unwrap_or(input).to_string_lossy())
        .with_dropped("detections_outside_area", survey.outside)
        .with_stages(summary.stage_seconds)
        .with_stages([("decode", read_secs), ("picture", picture_secs)])
        .write(out_dir)?;
    Ok(summary)
}

/// Gives every frame to a [`Downstream`], those that the file skips too.
struct Feed<'a> {
    site: &'a Site,
    downstream: Downstream,
    /// The frame whose heads are being gathered.
    frame: u64,
    heads: Vec<Detection>,
}

impl Feed<'_> {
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
struct Survey {
    rows: u64,
    outside: u64,
    strong: u64,
    /// The least and the greatest.
    frames: Option<[u64; 2]>,
    is_shuffled: bool,
}

type Rows = Vec<(u64, Detection)>;

/// Checks the whole file before anything is written. Gives its rows if it cannot be streamed.
fn survey(site: &Site, input: &Path) -> Result<(Survey, Option<Rows>), TableError> {
    let (mut survey, mut rows) = (Survey::default(), Vec::new());
    let is_pipe = !input.is_file();
    read(site, input, |frame, head| {
        survey.add(site, frame, &head);
        rows.extend(is_pipe.then_some((frame, head)));
        Ok::<(), TableError>(())
    })?;
    if survey.is_shuffled && !is_pipe {
        read(site, input, |frame, head| {
            rows.push((frame, head));
            Ok::<(), TableError>(())
        })?;
    }
    rows.sort_by_key(|&(frame, _)| frame);
    let is_held = is_pipe || survey.is_shuffled;
    Ok((survey, is_held.then_some(rows)))
}

impl Survey {
    fn add(&mut self, site: &Site, frame: u64, head: &Detection) {
        let [first, last] = self.frames.unwrap_or([frame; 2]);
        self.frames = Some([first.min(frame), last.max(frame)]);
        self.is_shuffled |= frame < last;
        self.rows += 1;
        self.outside += u64::from(!site.area.contains(head.x_m, head.y_m));
        self.strong += u64::from(head.score >= site.detect.threshold);
    }

    /// From 0, unless the file begins more than a day after that.
    fn frames(&self, site: &Site, input: &Path) -> Result<std::ops::Range<u64>, PipelineError> {
        let Some([first, last]) = self.frames else { return Ok(0..0) };
        let spare_frames = (SPARE_SECS * site.fps) as u64;
        if last - first > spare_frames + MAX_FRAMES_PER_ROW * self.rows {
            let cause = "its frame numbers are too far apart for so few rows; count the frames \
                         one by one, and look for a mistyped number";
            return Err(PipelineError::Empty { path: input.to_owned(), cause });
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
}

fn read<E: From<TableError>>(
    site: &Site,
    input: &Path,
    mut visit: impl FnMut(u64, Detection) -> Result<(), E>,
) -> Result<(), E> {
    let mut table = Table::open(input, &["frame", "x", "y"])?;
    let (frame, x, y) = (table.column("frame")?, table.column("x")?, table.column("y")?);
    let (height, score) = (table.optional_column("height|z")?, table.optional_column("score")?);
    let (mut run_frame, mut run_rows) = (0, 0);
    while let Some(row) = table.next_row()? {
        let index = row.count(frame)?;
        let head = Detection {
            x_m: row.number(x)?,
            y_m: row.number(y)?,
            // Files without heights fill the column with zeros.
            height_m: row.optional_number(height)?.filter(|&m| m != 0.0).unwrap_or(f64::NAN),
            score: row.optional_number(score)?.unwrap_or(1.0),
        };
        (run_frame, run_rows) = (index, if index == run_frame { run_rows + 1 } else { 1 });
        let is_odd_height = head.height_m < 0.0 || head.height_m > MAX_HEIGHT_M;
        let faults = [
            (
                Some(frame),
                index as f64 / site.fps > MAX_FRAME_SECS,
                "is too large; count frames from 0",
            ),
            (Some(frame), run_rows > MAX_PEOPLE, "has more rows than any site holds people"),
            (height, is_odd_height, "is no person's height; give metres above the floor"),
            (score, !(0.0..=1.0).contains(&head.score), "is not from 0 to 1; rescale the scores"),
        ];
        if let Some((Some(column), _, cause)) = faults.into_iter().find(|&(_, holds, _)| holds) {
            return Err(row.cell_error(column, cause).into());
        }
        visit(index, head)?;
    }
    Ok(())
}
