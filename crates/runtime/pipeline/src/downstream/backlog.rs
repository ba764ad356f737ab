//! Frames that wait for the final routes of the people in them.

use std::collections::VecDeque;
use std::io;
use std::path::Path;

use pedway_core::Timestamp;
use pedway_track::Row;

use super::spool::Spool;

/// A frame's head or one of its rows.
type Record = [u64; 9];

/// 1.2 MB, or a quarter of a minute of a busy site: an ordinary crowd never reaches the disk.
const CHUNK_RECORDS: usize = 1 << 14;

/// What was known of a frame when it was new.
#[derive(Clone, Copy)]
pub(super) struct FrameHead {
    pub(super) frame: u64,
    pub(super) time: Timestamp,
    pub(super) cameras_ok: usize,
    pub(super) live_split: [usize; 2],
}

impl FrameHead {
    pub(super) const BEFORE_INPUT: Self =
        Self { frame: 0, time: Timestamp::UNTIMED_START, cameras_ok: 0, live_split: [0; 2] };
}

/// Kept for each track from the oldest that is unwritten to the newest that has ended.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Awaited,
    Final(Option<RouteIndex>),
    Written,
}

type RouteIndex = u8;

pub(super) struct Backlog {
    spool: Spool<Record>,
    /// The oldest frame, out of the spool.
    head: Option<FrameHead>,
    rows: Vec<Row>,
    routes: Vec<Option<usize>>,
    labels: VecDeque<Label>,
    first_label_id: u64,
    /// With no routes there is nothing to wait for.
    has_routes: bool,
}

impl Backlog {
    pub(super) fn new(scratch_dir: &Path, first_id: u64, has_routes: bool) -> Self {
        Self {
            spool: Spool::new(scratch_dir.to_owned(), CHUNK_RECORDS),
            head: None,
            rows: Vec::new(),
            routes: Vec::new(),
            labels: VecDeque::new(),
            first_label_id: first_id,
            has_routes,
        }
    }

    pub(super) fn push(&mut self, head: FrameHead, rows: &[Row]) -> io::Result<()> {
        self.spool.push(pack_head(head, rows.len()))?;
        rows.iter().try_for_each(|row| self.spool.push(pack_row(row)))
    }

    pub(super) fn set_route(&mut self, id: u64, route: Option<usize>) {
        if self.has_routes {
            let index = (id - self.first_label_id) as usize;
            self.labels.resize(self.labels.len().max(index + 1), Label::Awaited);
            self.labels[index] = Label::Final(route.map(|route| route as RouteIndex));
        }
    }

    /// The oldest frame with its rows and their routes, if all of those are known.
    pub(super) fn pop_labelled(&mut self) -> io::Result<Option<Labelled<'_>>> {
        if self.head.is_none() {
            self.load()?;
        }
        let Some(head) = self.head else { return Ok(None) };
        while let Some(row) = self.rows.get(self.routes.len()) {
            let index = (row.id - self.first_label_id) as usize;
            match self.labels.get_mut(index) {
                _ if !self.has_routes => self.routes.push(None),
                Some(label @ &mut Label::Final(route)) => {
                    self.routes.push(route.map(usize::from));
                    if row.is_last {
                        *label = Label::Written;
                    }
                }
                _ => return Ok(None),
            }
        }
        while self.labels.pop_front_if(|label| *label == Label::Written).is_some() {
            self.first_label_id += 1;
        }
        self.head = None;
        Ok(Some(Labelled { head, rows: &self.rows, routes: &self.routes }))
    }

    fn load(&mut self) -> io::Result<()> {
        let Some((head, rows)) = self.spool.pop()?.map(unpack_head) else { return Ok(()) };
        self.head = Some(head);
        self.rows.clear();
        self.routes.clear();
        for _ in 0..rows {
            self.rows.extend(self.spool.pop()?.map(unpack_row));
        }
        Ok(())
    }
}

/// A frame that is ready to be written.
pub(super) struct Labelled<'a> {
    pub(super) head: FrameHead,
    pub(super) rows: &'a [Row],
    /// One for each row.
    pub(super) routes: &'a [Option<usize>],
}

fn pack_head(head: FrameHead, rows: usize) -> Record {
    let [on_a, on_b] = head.live_split;
    let [rows, cameras_ok, on_a, on_b] = [rows, head.cameras_ok, on_a, on_b].map(|n| n as u64);
    [head.frame, head.time.micros().cast_unsigned(), rows, cameras_ok, on_a, on_b, 0, 0, 0]
}

fn unpack_head([frame, micros, counts @ ..]: Record) -> (FrameHead, usize) {
    let [rows, cameras_ok, on_a, on_b, ..] = counts.map(|n| n as usize);
    let time = Timestamp::from_micros(micros.cast_signed());
    (FrameHead { frame, time, cameras_ok, live_split: [on_a, on_b] }, rows)
}

fn pack_row(row: &Row) -> Record {
    let [[x, y], [x_sav, y_sav], [vx, vy]] =
        [row.position_m, row.smoothed_m, row.velocity_mps].map(|pair| pair.map(f64::to_bits));
    let flags = u64::from(row.interpolated) | u64::from(row.is_last) << 1;
    [row.id, flags, x, y, x_sav, y_sav, vx, vy, row.height_m.to_bits()]
}

fn unpack_row([id, flags, numbers @ ..]: Record) -> Row {
    let [x, y, x_sav, y_sav, vx, vy, height_m] = numbers.map(f64::from_bits);
    Row {
        id,
        position_m: [x, y],
        smoothed_m: [x_sav, y_sav],
        velocity_mps: [vx, vy],
        height_m,
        interpolated: flags & 1 != 0,
        is_last: flags & 2 != 0,
    }
}
