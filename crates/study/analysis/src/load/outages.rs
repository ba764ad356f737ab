//! The intervals in which a camera was down, from a run's `occupancy.csv`.

use std::path::PathBuf;

use pedway_core::Timestamp;
use pedway_dataset::DatasetError;
use pedway_store::layout;
use pedway_table::Table;

use super::inputs::periods_of;
use crate::AnalysisError;

/// Consecutive frames that lacked a camera.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outage {
    pub(crate) first: Timestamp,
    pub(crate) last: Timestamp,
    pub(crate) frames: u64,
    pub(crate) fewest_cameras: u64,
}

/// A frame is whole if it has every camera of its period's site or, with no site there, as many as
/// any frame of the input has.
pub(super) fn read(files: &[PathBuf]) -> Result<Vec<Outage>, AnalysisError> {
    // Each stretch has one number of cameras, and is paired with the number that its site has.
    let mut stretches: Vec<(Outage, Option<u64>)> = Vec::new();
    for period in periods_of(files) {
        let Some(path) = period.file(layout::OCCUPANCY) else { continue };
        let site = period.site().map_err(DatasetError::from)?;
        let cameras = site.map(|site| site.cameras.len() as u64).filter(|&cameras| cameras > 0);
        let mut table = Table::open(&path, &["time", "cameras_ok"])?;
        let (time, cameras_ok) = (table.column("time")?, table.column("cameras_ok")?);
        while let Some(row) = table.next_row()? {
            let (time, fewest_cameras) = (row.time(time)?, row.count(cameras_ok)?);
            let frame = Outage { first: time, last: time, frames: 1, fewest_cameras };
            match stretches.last_mut() {
                Some((last, of)) if (last.fewest_cameras, *of) == (fewest_cameras, cameras) => {
                    last.join(&frame);
                }
                _ => stretches.push((frame, cameras)),
            }
        }
    }
    let most = stretches.iter().map(|(stretch, _)| stretch.fewest_cameras).max().unwrap_or(0);
    let lacks = |(stretch, of): &(Outage, Option<u64>)| stretch.fewest_cameras < of.unwrap_or(most);
    stretches.dedup_by(|later, earlier| {
        (lacks(later) && lacks(earlier)).then(|| earlier.0.join(&later.0)).is_some()
    });
    Ok(stretches.into_iter().filter(lacks).map(|(stretch, _)| stretch).collect())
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
