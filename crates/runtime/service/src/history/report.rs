//! The report of `pedway measure` for a range of a run.

use std::error::Error;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::{fs, io};

use pedway_core::{Site, Timestamp};
use pedway_measure::{Options, TimeFilter, measure};
use pedway_server::Answer;
use pedway_store::{Period, RunFolder, layout};
use pedway_table::Table;

use super::in_background;

pub(super) fn of(folder: &Path, site: &Site, times: [Timestamp; 2]) -> Answer {
    in_background(|| match html(folder, site, times) {
        Ok(text) => {
            Answer::Download { name: "report.html", kind: "text/html; charset=utf-8", text }
        }
        Err(error) => Answer::Refusal(422, format!("no report can be made of that range: {error}")),
    })
}

fn html(folder: &Path, site: &Site, [from, to]: [Timestamp; 2]) -> Result<String, Box<dyn Error>> {
    // Its tables can be large, and the temporary folder may be in memory.
    let scratch = tempfile::tempdir_in(folder).or_else(|_| tempfile::tempdir())?;
    let name = std::path::absolute(folder)?.file_name().unwrap_or("run".as_ref()).to_owned();
    let [input, out] = [Path::new("in").join(name), "out".into()].map(|it| scratch.path().join(it));
    link_periods(&RunFolder::open(folder)?, folder, [from, to], &input)?;

    let (mut options, local) = (Options::default(), site.local_time());
    let description = format!("{} to {}", local.show(from), local.show(to));
    options.times = Some(TimeFilter::new(description, move |time, _| (from..to).contains(&time)));
    measure(std::slice::from_ref(&input), Some(site), &out, &options, drop)?;
    let scratch_name = format!("{}/", scratch.path().join("in").display());
    Ok(fs::read_to_string(out.join("report.html"))?.replace(&scratch_name, ""))
}

/// Makes `copy` a run that has only the periods in or beside the range, so that an hour of a long
/// run is measured in seconds.
fn link_periods(
    run: &RunFolder,
    folder: &Path,
    [from, to]: [Timestamp; 2],
    copy: &Path,
) -> io::Result<()> {
    let periods = run.periods();
    let starts: Vec<_> = periods.iter().map(start_of).collect();
    let first = starts.iter().rposition(|it| it.is_some_and(|start| start < from)).unwrap_or(0);
    let last = starts
        .iter()
        .position(|it| it.is_some_and(|start| start >= to))
        .unwrap_or(periods.len() - 1);
    for (index, period) in periods.iter().enumerate().take(last + 1).skip(first.saturating_sub(1)) {
        let place = match period.path() == folder || index == last {
            true => copy.to_owned(),
            false => copy.join(layout::HOURS).join(period.path().file_name().unwrap_or_default()),
        };
        fs::create_dir_all(&place)?;
        for name in [layout::TRAJECTORIES, layout::OCCUPANCY, layout::TRACKS, layout::SITE] {
            period
                .file(name)
                .map_or(Ok(()), |file| symlink(std::path::absolute(file)?, place.join(name)))?;
        }
    }
    Ok(())
}

fn start_of(period: &Period) -> Option<Timestamp> {
    let mut table = Table::open(&period.file(layout::OCCUPANCY)?, &["time"]).ok()?;
    let time = table.column("time").ok()?;
    table.next_row().ok()??.time(time).ok()
}
