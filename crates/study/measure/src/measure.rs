//! A whole measurement, from claiming its folder to publishing its files.

use std::path::{Path, PathBuf};

use pedway_core::{Area, Site};
use pedway_store::{Staging, claim, layout, publish_files};

use crate::conclude::{Measured, REPORT, TALLY, clock_of, report_files, with_a_zone};
use crate::follow::Follower;
use crate::input::{Recording, recordings};
use crate::tables::{self, Tables};
use crate::tally::Tally;
use crate::tally_file::{self, Header, Provenance};
use crate::{MeasureError, Options, Summary};

const ROWS_BETWEEN_REPORTS: u64 = 1 << 16;

/// Measures `inputs`, which are trajectory files or folders of runs, and writes the report with its
/// figures and tables into `out`. Nothing there is touched until all of them are whole.
///
/// Without a `site`, the area is fitted to the data. The inputs are read twice, and `progress` is
/// told now and then how many rows the present reading has come to.
pub fn measure(
    inputs: &[PathBuf],
    site: Option<&Site>,
    out: &Path,
    options: &Options,
    progress: impl FnMut(u64),
) -> Result<Summary, MeasureError> {
    measure_keeping(None, inputs, site, out, options, progress)
}

/// As [`measure`] for one input, and also leaves in `out` the sums that [`merge`](crate::merge)
/// reads. They are the last file to appear.
pub fn measure_for_merging(
    input: &Path,
    site: &Site,
    out: &Path,
    options: &Options,
    progress: impl FnMut(u64),
) -> Result<Summary, MeasureError> {
    let provenance = Provenance::of(input, site, options)?;
    measure_keeping(Some(provenance), &[input.to_owned()], Some(site), out, options, progress)
}

/// Whether [`measure_for_merging`] has finished in `out` with these arguments, and the input's
/// trajectories have not been written since.
pub fn is_measured(input: &Path, site: &Site, out: &Path, options: &Options) -> bool {
    let made = tally_file::read_header(&out.join(TALLY));
    made.is_ok_and(|it| Provenance::of(input, site, options).is_ok_and(|now| now == it.provenance))
}

/// With a `provenance`, there is one input, and its sums are kept.
fn measure_keeping(
    provenance: Option<Provenance>,
    inputs: &[PathBuf],
    given: Option<&Site>,
    out: &Path,
    options: &Options,
    mut progress: impl FnMut(u64),
) -> Result<Summary, MeasureError> {
    given.map(|site| site.validate("the site")).transpose()?;
    let small_files = report_files();
    let all_files: Vec<_> = small_files.iter().map(String::as_str).chain(tables::names()).collect();
    claim::spare_live_runs(&out.join(layout::RUN))?;
    claim::spare_inputs(all_files.iter().map(|name| out.join(name)), inputs)?;
    claim::folder(out, &all_files, options.force)?;
    let staging = Staging::beside(&out.join(REPORT))?;
    let staged: Vec<_> =
        tables::names().into_iter().chain(provenance.as_ref().map(|_| TALLY)).collect();

    let mut recordings = {
        let mut on_rows = row_counter(&mut progress);
        recordings(inputs, options, || on_rows(1))?
    };
    let site = &with_a_zone(given.cloned().unwrap_or_else(|| Site::new(fitted_area(&recordings))));
    let local = clock_of(site, recordings.iter().map(|it| &it.source)).unwrap_or_default();
    let selects = |time| options.times.as_ref().is_none_or(|times| (times.selects)(time, &local));

    let mut header =
        provenance.map(|provenance| Header { provenance, source: recordings[0].source.clone() });
    let mut tally = Tally::new(site, &local);
    let follower = Follower::new(site, selects, Tables::create(staging.path(), site)?);
    follower.follow(&mut recordings, row_counter(&mut progress), |part, is_separate| {
        if let Some(header) = header.take() {
            tally_file::write(&staging.path().join(TALLY), &header, &part)?;
        }
        tally.coverage.forget_due_if(is_separate);
        tally.add(part, 0.0);
        Ok(())
    })?;

    let sources = &Vec::from_iter(recordings.into_iter().map(|it| it.source));
    let times = options.times.as_ref().map(|times| &*times.description);
    let (summary, files) =
        Measured { given, site, times, sources, tally: &tally }.conclude(Vec::new());
    publish_files(out, &small_files, &files)?;
    staging.publish(staged)?;
    Ok(summary)
}

/// Adds up the rows that it is told of, and tells `progress` now and then.
fn row_counter(mut progress: impl FnMut(u64)) -> impl FnMut(usize) {
    let mut rows = 0;
    move |more| {
        let before = rows / ROWS_BETWEEN_REPORTS;
        rows += more as u64;
        if rows / ROWS_BETWEEN_REPORTS > before {
            progress(rows);
        }
    }
}

/// The least area that holds every row with some room, and has its sides at whole decimetres.
fn fitted_area(recordings: &[Recording]) -> Area {
    let extents = recordings.iter().filter_map(|recording| recording.frames.extent);
    let all =
        extents.reduce(|all, Area { x, y }| all.including([x[0], y[0]]).including([x[1], y[1]]));
    let Area { x, y } = all.unwrap_or(Area::of_point([0.0; 2])).grown(0.1);
    let [x, y] =
        [x, y].map(|[low, high]| [(low * 10.0).floor() / 10.0, (high * 10.0).ceil() / 10.0]);
    Area { x, y }
}
