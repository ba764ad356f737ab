//! Which inputs show one scene, which follow each other, and which are separate recordings.

use std::path::{Path, PathBuf};

use pedway_core::Site;
use pedway_dataset::{DatasetError, Frames, Input};
use pedway_store::{Period, RunFolder, RunStatus, claim, layout};

use super::Source;
use super::occupancy::Occupancy;
use crate::{MeasureError, Options};

/// Frames further apart than this are taken to have empty ones between them.
const LONGEST_STRIDE_SECS: f64 = 5.0;

/// The frames of one scene, in one stretch of time.
pub(crate) struct Recording {
    pub(crate) frames: Frames,
    pub(super) run: Option<RunFolder>,
    /// The periods of a run that the rows come from, each with the site that it had.
    pub(super) periods: Vec<(Period, Option<Site>)>,
    pub(crate) source: Source,
}

/// The recordings among `inputs`, in time order. `progress` is told of each row.
pub(crate) fn recordings(
    inputs: &[PathBuf],
    options: &Options,
    mut progress: impl FnMut(),
) -> Result<Vec<Recording>, MeasureError> {
    let (mut surveyed, mut files) = (Vec::new(), Vec::new());
    for input in inputs {
        let (run, own) = files_of(input)?;
        for file in &own {
            let real = claim::resolved(file);
            if files.contains(&real) {
                return Err(DatasetError::in_file(file, "is given twice; name it once").into());
            }
            files.push(real);
        }
        let frames =
            Frames::survey(vec![input.clone()], options.read, &options.columns, &mut progress)?;
        surveyed.push(Recording::new(frames, run, &own, options)?);
    }
    surveyed.sort_by_key(|it| it.source.order());

    let mut recordings: Vec<Recording> = Vec::new();
    for next in surveyed {
        match recordings.last_mut() {
            Some(last) if last.source.overlaps(&next.source) => last.join(next, options)?,
            _ => recordings.push(next),
        }
    }
    Ok(recordings)
}

/// The run that `input` is, if it is a folder, and its files of trajectories.
pub(crate) fn files_of(input: &Path) -> Result<(Option<RunFolder>, Vec<PathBuf>), MeasureError> {
    let run = input.is_dir().then(|| RunFolder::open(input)).transpose()?;
    let files = run.as_ref().map_or(vec![input.to_owned()], |run| run.files(layout::TRAJECTORIES));
    Ok((run, files))
}

impl Recording {
    fn new(
        mut frames: Frames,
        run: Option<RunFolder>,
        files: &[PathBuf],
        options: &Options,
    ) -> Result<Self, MeasureError> {
        let mut periods = Vec::new();
        for period in files.iter().filter_map(|file| Period::of_file(file)) {
            let site = period.site()?;
            periods.push((period, site));
        }
        let of_site = periods.iter().find_map(|(_, site)| Some(site.as_ref()?.fps));
        let fps = match (frames.fps(), frames.span) {
            (Ok(fps), _) => fps,
            (Err(error), Some([first, last])) if first < last || of_site.is_none() => {
                return Err(error.into());
            }
            // With no frames the rate is never used.
            (Err(_), _) => of_site.unwrap_or(1.0),
        };
        if frames.stride as f64 / fps > LONGEST_STRIDE_SECS {
            frames.stride = 1;
        }
        let source = describe(&frames, fps, &periods, options);
        let mut it = Self { frames, run, periods, source };
        if let Some(row) = Occupancy::open(it.logged_periods())?.next {
            it.source.first_time = Some(row.at.time);
        }
        Ok(it)
    }

    fn path(&self) -> &Path {
        &self.frames.paths[0]
    }

    pub(super) fn logged_periods(&self) -> &[(Period, Option<Site>)] {
        if self.source.is_logged { &self.periods } else { &[] }
    }

    /// Files that overlap in time with no id in common are one scene, divided by person.
    fn join(&mut self, other: Self, options: &Options) -> Result<(), MeasureError> {
        if !self.frames.ids()?.is_disjoint(&other.frames.ids()?) {
            let cause = format!(
                "shares times and ids with {}, so people would count twice; measure each alone",
                self.path().display()
            );
            return Err(DatasetError::in_file(other.path(), cause).into());
        }
        let paths = [&self.frames.paths[..], &other.frames.paths].concat();
        let frames = Frames::survey(paths, options.read, &options.columns, || ())?;
        *self = Self::new(frames, None, &[], options)?;
        Ok(())
    }
}

fn describe(
    frames: &Frames,
    fps: f64,
    periods: &[(Period, Option<Site>)],
    options: &Options,
) -> Source {
    let is_as_written = frames.has_times && frames.is_numbered && frames.stride == 1;
    let has_log = |(period, _): &(Period, _)| period.file(layout::OCCUPANCY).is_some();
    let is_whole_run = |(period, _): &(Period, _)| {
        let status = RunStatus::of(period.path());
        !["", "run"].contains(&&*status.command)
    };
    let first_file = |(period, site): &(Period, Option<Site>)| {
        let file = period.file(layout::TRAJECTORIES).unwrap_or_default();
        Some((file.display().to_string(), site.clone()?))
    };
    let mut sites: Vec<_> = periods.iter().filter_map(first_file).collect();
    sites.dedup_by(|later, earlier| later.1 == earlier.1);
    let remarks = frames.paths.iter().map(|path| {
        let remarks = Input::new(path, options.read).with_columns(&options.columns).remarks();
        (remarks.assumptions, remarks.doubts)
    });
    let (assumptions, doubts): (Vec<_>, Vec<_>) = remarks.unzip();
    Source {
        inputs: frames.paths.iter().map(|path| path.display().to_string()).collect(),
        rows: frames.rows,
        fps,
        frame_secs: frames.stride as f64 / fps,
        has_times: frames.has_times,
        first_time: frames.span.map(|[first, _]| first),
        row_span: frames.span,
        is_logged: is_as_written && !periods.is_empty() && periods.iter().all(has_log),
        has_own_ids: periods.iter().any(is_whole_run),
        sites,
        assumptions: assumptions.concat(),
        doubts: doubts.concat(),
        shift_secs: None,
    }
}
