//! Frames that wait for the final routes and crossings of the people in them.

use std::collections::VecDeque;
use std::io;

use pedway_core::{Site, Timestamp};
use pedway_count::FrameTime;
use pedway_track::TrackPoint;
use serde::{Deserialize, Serialize};

use super::chunks::Chunks;
use super::live::FrameHeader;
use super::spool::Spool;

/// A frame's header, some of its counts, or one of its points. A live run stores these, so their
/// layout is part of the journal's format.
type Record = [u64; RECORD_LEN];
const RECORD_LEN: usize = 9;

/// 1.2 MB, or a quarter of a minute of a busy site: an ordinary crowd never reaches the disk.
const CHUNK_RECORDS: usize = 1 << 14;

/// The state of each track from the oldest that is unwritten to the newest that has ended.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Label {
    Awaited,
    Final(Option<RouteIndex>),
    Written,
}

type RouteIndex = u8;

#[derive(Serialize, Deserialize)]
pub(super) struct Backlog {
    pub(super) spool: Spool<Record>,
    /// The oldest frame, out of the spool.
    header: Option<FrameHeader>,
    points: Vec<TrackPoint>,
    routes: Vec<Option<usize>>,
    labels: VecDeque<Label>,
    first_label_id: u64,
    site_routes: usize,
    /// With no routes and no lines there is nothing to wait for.
    waits: bool,
}

impl Backlog {
    pub(super) fn new(first_id: u64, site: &Site) -> Self {
        Self {
            spool: Spool::new(CHUNK_RECORDS),
            header: None,
            points: Vec::new(),
            routes: Vec::new(),
            labels: VecDeque::new(),
            first_label_id: first_id,
            site_routes: site.routes.len(),
            waits: !site.routes.is_empty() || !site.lines.is_empty(),
        }
    }

    pub(super) fn push(
        &mut self,
        header: &FrameHeader,
        points: &[TrackPoint],
        chunks: &mut Chunks,
    ) -> io::Result<()> {
        self.spool.push(pack_header(header, points.len()), chunks)?;
        for counts in header.live_route_counts.chunks(RECORD_LEN) {
            self.spool.push(pack_counts(counts), chunks)?;
        }
        points.iter().try_for_each(|point| self.spool.push(pack_point(point), chunks))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.header.is_none() && self.spool.is_empty()
    }

    pub(super) fn set_route(&mut self, id: u64, route: Option<usize>) {
        self.label(id, Label::Final(route.map(|route| route as RouteIndex)));
    }

    /// Notes that no row will have `id`.
    pub(super) fn skip(&mut self, id: u64) {
        self.label(id, Label::Written);
    }

    fn label(&mut self, id: u64, label: Label) {
        if self.waits {
            let index = (id - self.first_label_id) as usize;
            self.labels.resize(self.labels.len().max(index + 1), Label::Awaited);
            self.labels[index] = label;
        }
    }

    /// The oldest frame with its points and their routes, if all of those are known.
    pub(super) fn pop_final(&mut self, chunks: &mut Chunks) -> io::Result<Option<FinalFrame<'_>>> {
        if self.header.is_none() {
            self.load(chunks)?;
        }
        while let Some(point) = self.points.get(self.routes.len()) {
            let index = (point.id - self.first_label_id) as usize;
            match self.labels.get_mut(index) {
                _ if !self.waits => self.routes.push(None),
                Some(label @ &mut Label::Final(route)) => {
                    self.routes.push(route.map(usize::from));
                    if point.is_last {
                        *label = Label::Written;
                    }
                }
                _ => return Ok(None),
            }
        }
        while self.labels.pop_front_if(|label| *label == Label::Written).is_some() {
            self.first_label_id += 1;
        }
        Ok(self.header.take().map(|header| (header, &self.points[..], &self.routes[..])))
    }

    fn load(&mut self, chunks: &mut Chunks) -> io::Result<()> {
        self.points.clear();
        self.routes.clear();
        let Some((mut header, points)) = self.spool.pop(chunks)?.map(unpack_header) else {
            return Ok(());
        };
        for _ in 0..self.site_routes.div_ceil(RECORD_LEN) {
            header
                .live_route_counts
                .extend(self.spool.pop(chunks)?.iter().flatten().map(|&n| n as usize));
        }
        header.live_route_counts.truncate(self.site_routes);
        self.header = Some(header);
        for _ in 0..points {
            self.points.extend(self.spool.pop(chunks)?.map(unpack_point));
        }
        Ok(())
    }
}

/// A frame's header, its points, and the final route of each.
type FinalFrame<'a> = (FrameHeader, &'a [TrackPoint], &'a [Option<usize>]);

fn pack_header(header: &FrameHeader, points: usize) -> Record {
    let micros = header.at.time.micros().cast_unsigned();
    [header.at.frame, micros, header.cameras_ok as u64, points as u64, 0, 0, 0, 0, 0]
}

fn unpack_header([frame, micros, cameras_ok, points, ..]: Record) -> (FrameHeader, u64) {
    let (time, cameras_ok) = (Timestamp::from_micros(micros.cast_signed()), cameras_ok as usize);
    (
        FrameHeader { at: FrameTime { frame, time }, cameras_ok, live_route_counts: Vec::new() },
        points,
    )
}

fn pack_counts(counts: &[usize]) -> Record {
    std::array::from_fn(|place| counts.get(place).map_or(0, |&count| count as u64))
}

fn pack_point(point: &TrackPoint) -> Record {
    let [[x, y], [x_sav, y_sav], [vx, vy]] =
        [point.position_m, point.smoothed_m, point.velocity_mps].map(|pair| pair.map(f64::to_bits));
    let flags = u64::from(point.interpolated) | u64::from(point.is_last) << 1;
    [point.id, flags, x, y, x_sav, y_sav, vx, vy, point.height_m.to_bits()]
}

fn unpack_point([id, flags, numbers @ ..]: Record) -> TrackPoint {
    let [x, y, x_sav, y_sav, vx, vy, height_m] = numbers.map(f64::from_bits);
    TrackPoint {
        id,
        position_m: [x, y],
        smoothed_m: [x_sav, y_sav],
        velocity_mps: [vx, vy],
        height_m,
        interpolated: flags & 1 != 0,
        is_last: flags & 2 != 0,
    }
}
