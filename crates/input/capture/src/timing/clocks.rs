//! Bringing the cameras of a recording onto one clock, or naming those that are not.

use std::path::Path;

use pedway_core::{Site, Timestamp};

use super::Survey;
use crate::error::{Result, invalid};
use crate::feed::{CameraMetadata, TimeSource};
use crate::warnings::Warnings;

/// Cameras whose frames take this much longer to reach the recorder than another's are on another
/// clock. Less may be a slower driver, and is only named.
const MIN_SKEW_TO_ALIGN_SECS: f64 = 0.15;
const MIN_SKEW_TO_NAME_SECS: f64 = 0.06;

/// A camera that starts this much after another may well be on another clock.
const SUSPECT_DELAY_SECS: f64 = 5.0;

/// Folders whose first or last frame numbers are this near share one count.
const SAME_COUNT_SECS: f64 = 2.0;

/// Gives the seconds to add to each camera's times, besides its offset in `site`. Where the site
/// has no offsets and the times of logging show some, it gets those.
pub(crate) fn align_clocks(
    metadata: &[CameraMetadata],
    surveys: &[Survey],
    site: &mut Site,
    path: &Path,
    warnings: &Warnings,
) -> Result<Vec<f64>> {
    let warn = |cause: String| warnings.add(path, cause);
    refuse_mixed_sources(metadata, site, path)?;
    let mut shifts_secs = shifts_of_counts(metadata, site, warn);
    if site.cameras.iter().all(|camera| camera.time_offset_secs == 0.0) {
        for (shift_secs, survey) in shifts_secs.iter_mut().zip(surveys) {
            *shift_secs += uptime_shift_secs(survey).unwrap_or(0.0);
        }
        offset_by_log_times(surveys, &shifts_secs, site, warn);
    }
    warn_of_late_starts(surveys, &shifts_secs, site, warn);
    Ok(shifts_secs)
}

fn refuse_mixed_sources(metadata: &[CameraMetadata], site: &Site, path: &Path) -> Result<()> {
    let id_of = |is_timed: bool| {
        let place = metadata.iter().position(|it| (it.times == TimeSource::Clock) == is_timed)?;
        Some(&site.cameras[place].id)
    };
    let Some((timed, untimed)) = id_of(true).zip(id_of(false)) else { return Ok(()) };
    let cause = format!(
        "camera {timed:?} has times and camera {untimed:?} has none; give every camera a \
         timestamps.csv, or none"
    );
    Err(invalid(path, cause))
}

/// Each folder's times begin at its own first image. If the numbers in the names are one count for
/// all cameras, those that begin later are moved on.
fn shifts_of_counts(metadata: &[CameraMetadata], site: &Site, warn: impl Fn(String)) -> Vec<f64> {
    let ends = metadata.iter().map(|it| match it.times {
        TimeSource::Numbers { first, last } => Some([first, last]),
        _ => None,
    });
    let unshifted = vec![0.0; metadata.len()];
    // Numbers with no gap may count a camera's files, and so hide the frames that it lost.
    let hides_losses = |it: &CameraMetadata| match it.times {
        TimeSource::Numbers { first, last } => first <= 1 && it.frames == Some(last - first + 1),
        source => source == TimeSource::Order,
    };
    let other = metadata.iter().position(|it| it.frames != metadata[0].frames);
    if let Some(other) = other.filter(|_| metadata.iter().all(hides_losses)) {
        let [id, other] = [0, other].map(|place| &site.cameras[place].id);
        warn(format!(
            "cameras {id:?} and {other:?} differ in their number of images; with no \
             timestamps.csv, those that are missing are taken to be the last"
        ));
    }
    let Some(ends) = ends.collect::<Option<Vec<_>>>() else { return unshifted };
    let after_least = |end: usize| -> Vec<f64> {
        let least = ends.iter().map(|it| it[end]).min().unwrap_or(0);
        ends.iter().map(|it| (it[end] - least) as f64 / site.fps).collect()
    };
    let are_near = |end| after_least(end).iter().all(|&secs| secs <= SAME_COUNT_SECS);
    if are_near(0) || are_near(1) {
        return after_least(0);
    }
    warn(
        "the numbers in the cameras' names are far apart, so their first images are taken to be of \
         one moment; if they are not, give the cameras their `time_offset_secs`"
            .to_owned(),
    );
    unshifted
}

/// What moves stamps that count from power-on to the recorder's date.
fn uptime_shift_secs(survey: &Survey) -> Option<f64> {
    let has_date = |time: Timestamp| time > Timestamp::UNTIMED_START;
    survey
        .lag_secs()
        .filter(|_| survey.first_logged().is_some_and(has_date) && !has_date(survey.times[0]))
}

/// One recorder logs every camera, so its times show how their clocks differ.
fn offset_by_log_times(
    surveys: &[Survey],
    shifts_secs: &[f64],
    site: &mut Site,
    warn: impl Fn(String),
) {
    let lag_of = |(survey, shift_secs): (&Survey, &f64)| Some(survey.lag_secs()? - shift_secs);
    let lags_secs: Vec<_> = surveys.iter().zip(shifts_secs).map(lag_of).collect();
    let known = site.cameras.iter().zip(&lags_secs).filter_map(|(it, &lag)| Some((&it.id, lag?)));
    let Some((id, least_secs)) = known.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
        return;
    };
    let reference = id.clone();
    for (camera, lag_secs) in site.cameras.iter_mut().zip(lags_secs) {
        let (id, lag_secs) = (&camera.id, lag_secs.unwrap_or(least_secs));
        let skew_secs = ((lag_secs - least_secs) * 1e3).round() / 1e3;
        let finding = format!(
            "by the times of logging, the clocks of cameras {id:?} and {reference:?} differ by {} s",
            skew_secs.abs()
        );
        if skew_secs.abs() >= MIN_SKEW_TO_ALIGN_SECS {
            warn(format!("{finding}; {id:?} is given `time_offset_secs = {skew_secs}`"));
            camera.time_offset_secs = skew_secs;
        } else if skew_secs.abs() >= MIN_SKEW_TO_NAME_SECS.max(site.fps.recip()) {
            warn(format!(
                "{finding}; unless one is just slower, give {id:?} `time_offset_secs = {skew_secs}`"
            ));
        }
    }
}

fn warn_of_late_starts(
    surveys: &[Survey],
    shifts_secs: &[f64],
    site: &Site,
    warn: impl Fn(String),
) {
    let cameras = site.cameras.iter().zip(surveys).zip(shifts_secs);
    let starts = cameras.filter_map(|((camera, survey), shift_secs)| {
        Some((survey.times.first()?.plus_secs(camera.time_offset_secs + shift_secs), &camera.id))
    });
    let (Some((first, early)), Some((last, late))) = (starts.clone().min(), starts.max()) else {
        return;
    };
    let secs = last.secs_since(first);
    if secs > SUSPECT_DELAY_SECS {
        warn(format!(
            "camera {late:?} starts {secs:.3} s after {early:?}; if that is their clocks, give it \
             `time_offset_secs = {:.3}`",
            site.cameras.iter().find(|it| it.id == *late).map_or(0.0, |it| it.time_offset_secs)
                - secs
        ));
    }
}
