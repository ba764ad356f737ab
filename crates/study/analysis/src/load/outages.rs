//! The intervals in which a camera was down, from a run's `occupancy.csv`.

use std::path::{Path, PathBuf};

use pedway_core::{Site, Timestamp};
use pedway_table::Table;

use super::inputs::{occupancy_beside, site_beside};
use crate::AnalysisError;

/// Consecutive frames that lacked a camera.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outage {
    pub(crate) first: Timestamp,
    pub(crate) last: Timestamp,
    pub(crate) frames: u64,
    pub(crate) fewest_cameras: u64,
}

/// A frame is whole if it has every camera of the run's own site or, with no site there, as many
/// as any frame has.
pub(super) fn read(input: &Path, files: &[PathBuf]) -> Result<Vec<Outage>, AnalysisError> {
    let mut stretches: Vec<Outage> = Vec::new();
    for path in files.iter().filter_map(|file| occupancy_beside(file)) {
        let mut table = Table::open(&path, &["time", "cameras_ok"])?;
        let (time, cameras_ok) = (table.column("time")?, table.column("cameras_ok")?);
        while let Some(row) = table.next_row()? {
            let (time, fewest_cameras) = (row.time(time)?, row.count(cameras_ok)?);
            let frame = Outage { first: time, last: time, frames: 1, fewest_cameras };
            match stretches.last_mut() {
                Some(stretch) if stretch.fewest_cameras == fewest_cameras => stretch.join(&frame),
                _ => stretches.push(frame),
            }
        }
    }
    let Some(most) = stretches.iter().map(|stretch| stretch.fewest_cameras).max() else {
        return Ok(Vec::new());
    };
    let site = site_beside(input).map(|path| Site::load(&path)).transpose()?;
    let cameras = site.map_or(0, |site| site.cameras.len() as u64).max(most);
    stretches.dedup_by(|later, earlier| {
        let both_lack = later.fewest_cameras < cameras && earlier.fewest_cameras < cameras;
        both_lack.then(|| earlier.join(later)).is_some()
    });
    stretches.retain(|stretch| stretch.fewest_cameras < cameras);
    Ok(stretches)
}

/// Sorts `outages`, and joins those that overlap.
pub(super) fn tidy(outages: &mut Vec<Outage>) {
    outages.sort_by_key(|outage| outage.first);
    outages.dedup_by(|later, earlier| {
        (later.first <= earlier.last).then(|| earlier.join(later)).is_some()
    });
}

impl Outage {
    fn join(&mut self, other: &Self) {
        (self.first, self.last) = (self.first.min(other.first), self.last.max(other.last));
        self.frames += other.frames;
        self.fewest_cameras = self.fewest_cameras.min(other.fewest_cameras);
    }
}
