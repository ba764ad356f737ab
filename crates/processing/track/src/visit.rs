//! One stay in the area: the stretch of a followed head that becomes rows under one id.

use std::collections::BTreeMap;

use crate::distance_m;
use crate::report::{Boundary, Finished, Row};
use crate::rules::Rules;
use crate::smooth::Smoother;

/// A head this far over the edge has left, however soon it returns.
const MAX_STRAY_M: f64 = 0.2;

/// A head in one frame.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) frame: u64,
    pub(crate) position_m: [f64; 2],
    pub(crate) height_m: f64,
    pub(crate) interpolated: bool,
    pub(crate) jumped: bool,
    pub(crate) doubled: bool,
}

/// Where visits get their ids and leave their results.
#[derive(Default)]
pub(crate) struct Ledger {
    pub(crate) next_id: u64,
    pub(crate) rows_by_frame: BTreeMap<u64, Vec<Row>>,
    pub(crate) finished: Vec<Finished>,
}

pub(crate) struct Visit {
    pub(crate) id: u64,
    pub(crate) origin_m: [f64; 2],
    began: Boundary,
    /// Of the first and the newest row.
    frames: [u64; 2],
    /// Samples since the head went over the edge, which count only if it returns.
    strayed: Vec<Sample>,
    smoother: Smoother,
    /// The newest smoothed row and its frame. Its velocity waits for the next.
    pending: Option<(u64, Row)>,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    first_smoothed_m: [f64; 2],
    length_m: f64,
    interpolated_rows: u64,
    doubled_rows: u64,
    jumped: bool,
}

impl Visit {
    pub(crate) fn open(first: Sample, began: Boundary, rules: &Rules, ledger: &mut Ledger) -> Self {
        let mut visit = Self {
            id: ledger.next_id,
            origin_m: first.position_m,
            began,
            frames: [first.frame; 2],
            strayed: Vec::new(),
            smoother: Smoother::default(),
            pending: None,
            tally: Tally::default(),
        };
        ledger.next_id += 1;
        visit.add(first, rules, ledger);
        visit
    }

    /// Takes the sample of the next frame, or says why the visit is over without it.
    pub(crate) fn extend(
        &mut self,
        sample: Sample,
        rules: &Rules,
        ledger: &mut Ledger,
    ) -> Result<(), Boundary> {
        let depth_m = rules.depth_m(sample.position_m);
        if depth_m < 0.0 {
            let is_overdue = sample.frame - self.frames[1] > rules.edge_grace_frames;
            self.strayed.push(sample);
            return if is_overdue || depth_m < -MAX_STRAY_M { Err(Boundary::Edge) } else { Ok(()) };
        }
        if sample.frame - self.frames[0] >= rules.max_track_frames {
            return Err(Boundary::Cut);
        }
        for stray in std::mem::take(&mut self.strayed) {
            let ([x_m, y_m], area) = (stray.position_m, rules.area);
            let position_m = [x_m.clamp(area.x[0], area.x[1]), y_m.clamp(area.y[0], area.y[1])];
            self.add(Sample { position_m, interpolated: true, ..stray }, rules, ledger);
        }
        self.add(sample, rules, ledger);
        Ok(())
    }

    /// The first frame whose row is not in the ledger yet.
    pub(crate) fn first_open_frame(&self) -> u64 {
        self.pending.map_or(self.frames[0], |(frame, _)| frame)
    }

    pub(crate) fn close(
        mut self,
        ended: Boundary,
        height_m: f64,
        filtered_mps: [f64; 2],
        rules: &Rules,
        ledger: &mut Ledger,
    ) {
        for smoothed in std::mem::take(&mut self.smoother).finish(&rules.fit) {
            self.record(smoothed, rules, ledger);
        }
        let (frame, mut last) = self.pending.expect("a visit opens with a row");
        if frame == self.frames[0] {
            // One row alone has no difference to take.
            last.velocity_mps = filtered_mps;
        }
        ledger.rows_by_frame.entry(frame).or_default().push(Row { is_last: true, ..last });
        ledger.finished.push(Finished {
            id: self.id,
            frames: self.frames,
            ends_m: [self.tally.first_smoothed_m, last.smoothed_m],
            began: self.began,
            ended: if self.strayed.is_empty() { ended } else { Boundary::Edge },
            length_m: self.tally.length_m,
            height_m,
            interpolated_rows: self.tally.interpolated_rows,
            jumped: self.tally.jumped,
            doubled: 2 * self.tally.doubled_rows > self.frames[1] - self.frames[0],
        });
    }

    fn add(&mut self, sample: Sample, rules: &Rules, ledger: &mut Ledger) {
        self.frames[1] = sample.frame;
        self.smoother.push(sample, &rules.fit);
        while let Some(smoothed) = self.smoother.pop_ready(&rules.fit) {
            self.record(smoothed, rules, ledger);
        }
    }

    fn record(
        &mut self,
        (sample, smoothed_m): (Sample, [f64; 2]),
        rules: &Rules,
        ledger: &mut Ledger,
    ) {
        let mut velocity_mps = [0.0; 2];
        if let Some((frame, before)) = self.pending {
            velocity_mps =
                [0, 1].map(|axis| (smoothed_m[axis] - before.smoothed_m[axis]) / rules.period_secs);
            self.tally.length_m += distance_m(smoothed_m, before.smoothed_m);
            ledger.rows_by_frame.entry(frame).or_default().push(Row { velocity_mps, ..before });
        } else {
            self.tally.first_smoothed_m = smoothed_m;
        }
        let Sample { frame, position_m, height_m, interpolated, jumped, doubled } = sample;
        self.tally.interpolated_rows += u64::from(interpolated);
        self.tally.doubled_rows += u64::from(doubled);
        self.tally.jumped |= jumped;
        let row = Row {
            id: self.id,
            position_m,
            smoothed_m,
            velocity_mps,
            height_m,
            interpolated,
            is_last: false,
        };
        self.pending = Some((frame, row));
    }
}
