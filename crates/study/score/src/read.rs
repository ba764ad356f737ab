//! Truth, tracks and detections from files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use pedway_dataset::{DatasetError, Point, Points};
use pedway_store::{Period, RunFolder, layout};
use pedway_table::Table;

use crate::Sighting;

/// Rates that differ by more than this share do not number their frames alike.
const FPS_TOLERANCE: f64 = 0.01;

/// The rows of two files, with frame numbers and route names that can be compared.
#[derive(Debug)]
#[non_exhaustive]
pub struct Paired {
    /// The truth's rows.
    pub truth: Vec<Sighting>,
    /// The result's rows.
    pub found: Vec<Sighting>,
    /// Why the scores may not mean what they seem to.
    pub doubts: Vec<String>,
}

impl Paired {
    /// Frames are paired by number if both files have numbers, and otherwise by time. With
    /// `smoothed`, the result's `x_sav` and `y_sav` are taken.
    pub fn new(mut truth: Points, mut found: Points, smoothed: bool) -> Result<Self, DatasetError> {
        let is_raw = found.points.iter().all(|point| point.smoothed_m.is_none());
        if smoothed && is_raw && !found.points.is_empty() {
            return Err(found.error("has no `x_sav` and `y_sav`; `pedway convert` adds them"));
        }
        let doubts = [other_rate(&truth, &found), lack_of_ids(&truth, &found)];
        let is_paired =
            (truth.is_numbered() && found.is_numbered()) || truth.pair_frames_with(&mut found)?;
        let frame_doubt = (!is_paired).then(|| {
            "the two files have no times in common, so frames are counted from the first row of the \
             one without numbers; give both a `frame` column"
                .to_owned()
        });
        let (mut truth, found) = (sightings(truth, false), sightings(found, smoothed));
        let route_doubt = match_routes(&mut truth, &found);
        Ok(Self {
            truth,
            found,
            doubts: doubts.into_iter().chain([frame_doubt, route_doubt]).flatten().collect(),
        })
    }
}

fn sightings(file: Points, smoothed: bool) -> Vec<Sighting> {
    let has_ids = file.has_ids();
    let sighting = |Point { frame, id, position_m, smoothed_m, route, kind, .. }| {
        let position_m = smoothed_m.filter(|_| smoothed).unwrap_or(position_m);
        Sighting { frame, id: has_ids.then_some(id), position_m, route, kind }
    };
    file.points.into_iter().map(sighting).collect()
}

fn other_rate(truth: &Points, found: &Points) -> Option<String> {
    let (true_fps, found_fps) = (truth.fps().ok()?, found.fps().ok()?);
    let is_by_number = truth.is_numbered() && found.is_numbered();
    (is_by_number && (true_fps / found_fps - 1.0).abs() > FPS_TOLERANCE).then(|| {
        format!(
            "the truth has {true_fps} frames a second and the result {found_fps}, yet they are \
             paired by frame number; check that they count the same frames"
        )
    })
}

fn lack_of_ids(truth: &Points, found: &Points) -> Option<String> {
    let cause = "has no column `id`, so identities and routes are not scored";
    (!truth.has_ids() && found.has_ids()).then(|| truth.error(cause).to_string())
}

/// Spells the true routes as the result does, and says so if the two have no name in common.
fn match_routes(truth: &mut [Sighting], found: &[Sighting]) -> Option<String> {
    let names = |rows: &[Sighting]| -> BTreeSet<String> {
        let names: BTreeSet<&String> = rows.iter().filter_map(|row| row.route.as_ref()).collect();
        names.into_iter().cloned().collect()
    };
    let found_names = names(found);
    for route in truth.iter_mut().filter_map(|row| row.route.as_mut()) {
        let twin = found_names.iter().find(|name| name.eq_ignore_ascii_case(route));
        if let Some(twin) = twin.filter(|_| !found_names.contains(route)) {
            route.clone_from(twin);
        }
    }
    let true_names = names(truth);
    (!true_names.is_empty() && !found_names.is_empty() && true_names.is_disjoint(&found_names))
        .then(|| format!("the truth's routes are {true_names:?}, but the result's {found_names:?}"))
}

/// The `n_b_live` of each frame of an `occupancy.csv`.
pub fn read_live_n_b(path: &Path) -> Result<BTreeMap<u64, u64>, DatasetError> {
    let mut table = Table::open(path, &["frame", "n_b_live"])?;
    let (frame, n_b_live) = (table.column("frame")?, table.column("n_b_live")?);
    let mut counts = BTreeMap::new();
    while let Some(row) = table.next_row()? {
        counts.insert(row.count(frame)?, row.count(n_b_live)?);
    }
    Ok(counts)
}

/// The `n_b_live` of each frame of `result`, if that is a run's folder or its trajectories.
pub fn live_n_b_of(result: &Path) -> Result<Option<BTreeMap<u64, u64>>, DatasetError> {
    let files = match result.is_dir() {
        true => RunFolder::open(result)?.files(layout::OCCUPANCY),
        false => Vec::from_iter(Period::of_file(result).and_then(|it| it.file(layout::OCCUPANCY))),
    };
    let mut counts = BTreeMap::new();
    for file in &files {
        counts.extend(read_live_n_b(file)?);
    }
    Ok((!files.is_empty()).then_some(counts))
}
