//! A run's own record of its frames: when each was taken, and with how many cameras.

use pedway_core::Site;
use pedway_count::FrameTime;
use pedway_store::{Period, layout};
use pedway_table::{Column, Table, TableError};

/// One row of `occupancy.csv`.
#[derive(Clone, Copy)]
pub(super) struct Logged {
    pub(super) at: FrameTime,
    pub(super) cameras_ok: u64,
    /// The number of cameras in the period's site, or else the most that any frame has had so far.
    pub(super) cameras: u64,
    /// The frame rate of the period's site.
    pub(super) fps: Option<f64>,
}

/// The rows of every period's `occupancy.csv`, in order.
pub(super) struct Occupancy<'a> {
    periods: std::slice::Iter<'a, (Period, Option<Site>)>,
    open: Option<(Table, [Column; 3], Option<&'a Site>)>,
    most_cameras: u64,
    pub(super) next: Option<Logged>,
}

impl<'a> Occupancy<'a> {
    pub(super) fn open(periods: &'a [(Period, Option<Site>)]) -> Result<Self, TableError> {
        let mut rows = Self { periods: periods.iter(), open: None, most_cameras: 0, next: None };
        rows.next = rows.read()?;
        Ok(rows)
    }

    /// The next row, if its frame number is `wanted`.
    pub(super) fn take_if(
        &mut self,
        wanted: impl Fn(u64) -> bool,
    ) -> Result<Option<Logged>, TableError> {
        let Some(row) = self.next.filter(|row| wanted(row.at.frame)) else { return Ok(None) };
        self.next = self.read()?;
        Ok(Some(row))
    }

    fn read(&mut self) -> Result<Option<Logged>, TableError> {
        loop {
            if let Some((table, [time, frame, cameras_ok], site)) = &mut self.open
                && let Some(row) = table.next_row()?
            {
                let at = FrameTime { frame: row.count(*frame)?, time: row.time(*time)? };
                let cameras_ok = row.count(*cameras_ok)?;
                self.most_cameras = self.most_cameras.max(cameras_ok);
                let of_site = site.map(|site| site.cameras.len() as u64).filter(|&count| count > 0);
                let cameras = of_site.unwrap_or(self.most_cameras);
                return Ok(Some(Logged {
                    at,
                    cameras_ok,
                    cameras,
                    fps: site.map(|site| site.fps),
                }));
            }
            let Some((period, site)) = self.periods.next() else { return Ok(None) };
            let Some(path) = period.file(layout::OCCUPANCY) else { continue };
            let table = Table::open(&path, &["time", "frame", "cameras_ok"])?;
            let columns =
                [table.column("time")?, table.column("frame")?, table.column("cameras_ok")?];
            self.open = Some((table, columns, site.as_ref()));
        }
    }
}
