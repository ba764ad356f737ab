//! One report from the sums of recordings that were measured apart.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use pedway_store::{claim, layout, publish_files};

use crate::conclude::{MERGED, Measured, TALLY, clock_of, report_files, with_a_zone};
use crate::tally::Tally;
use crate::tally_file::{Header, read_header, read_part};
use crate::{MeasureError, Summary};

/// Writes into `out` the report, the summary and the figures that one [`measure`](crate::measure) of
/// all inputs would, from the `folders` that [`measure_for_merging`](crate::measure_for_merging)
/// made of each. No row is read, and the tables stay in those folders.
///
/// An earlier merged report is replaced, and any other only with `force`. `progress` is told how many
/// folders are done. It fails if they differ in their site or their times, or if two overlap in time.
pub fn merge(
    folders: &[PathBuf],
    out: &Path,
    force: bool,
    mut progress: impl FnMut(u64),
) -> Result<Summary, MeasureError> {
    let names = report_files();
    claim::spare_live_runs(&out.join(layout::RUN))?;
    claim::spare_inputs([out], folders)?;
    claim::folder(out, &names, force || out.join(MERGED).is_file())?;
    let mut parts = headers_in_order(folders)?;
    let first = &parts.first().ok_or(MeasureError::NothingToMerge)?.1.provenance;
    let (given, times) = (first.site.clone(), first.times.clone());
    let site = &with_a_zone(given.clone());
    let local = clock_of(site, parts.iter().map(|(_, header)| &header.source)).unwrap_or_default();

    let (mut tally, mut sources, mut cuts) = (Tally::new(site, &local), Vec::new(), Vec::new());
    for (folder, Header { mut source, .. }) in parts.drain(..) {
        let end = tally.coverage.end;
        source.place_after(end);
        if sources.last().is_some_and(|before| source.goes_on_from(before, end)) {
            cuts.push(source.inputs.join(", "));
        }
        tally.coverage.forget_due_if(source.shift_secs.is_some());
        tally.add(read_part(&folder.join(TALLY), site)?, source.shift_secs.unwrap_or(0.0));
        sources.push(source);
        progress(sources.len() as u64);
    }

    let (given, times, sources) = (Some(&given), times.as_deref(), &sources);
    let (summary, mut files) = Measured { given, site, times, sources, tally: &tally }
        .conclude(cut_warning(&cuts).into_iter().collect());
    let listed: Vec<_> = folders.iter().map(|folder| folder.display().to_string()).collect();
    // It comes first, so that a merge that is cut short may be made again.
    files.insert(
        0,
        (MERGED.to_owned(), format!("{:#}\n", serde_json::json!({ "folders": listed }))),
    );
    publish_files(out, &names, &files)?;
    Ok(summary)
}

/// Each folder with its header, once it is sure that their sums may be added.
fn headers_in_order(folders: &[PathBuf]) -> Result<Vec<(&Path, Header)>, MeasureError> {
    let (mut parts, mut files) = (Vec::<(&Path, Header)>::new(), HashSet::new());
    for folder in folders {
        let header = read_header(&folder.join(TALLY))?;
        let new = &header.provenance;
        if let Some((first, Header { provenance: old, .. })) = parts.first()
            && (&old.site, &old.times) != (&new.site, &new.times)
        {
            return Err(MeasureError::Unlike([first.to_path_buf(), folder.clone()]));
        }
        if let Some((file, ..)) = new.files.iter().find(|(file, ..)| !files.insert(file.clone())) {
            return Err(MeasureError::MergedTwice(file.into()));
        }
        parts.push((folder, header));
    }
    parts.sort_by_key(|(_, header)| header.source.order());
    let with_rows: Vec<_> = parts.iter().map(|it| &it.1.source).filter(|it| it.rows > 0).collect();
    match with_rows.array_windows().find(|[before, after]| before.overlaps(after)) {
        Some(pair) => Err(MeasureError::Overlapping(pair.map(|it| it.inputs.join(", ").into()))),
        None => Ok(parts),
    }
}

fn cut_warning(cuts: &[String]) -> Option<String> {
    Some(format!(
        "Some inputs go straight on from the one before ({} in all, the first being {}). They were \
         measured apart, so anyone who was in view at a cut counts on both sides. Give a live run as \
         one folder.",
        cuts.len(),
        cuts.first()?
    ))
}
