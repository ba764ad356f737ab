//! One stay in the area: the stretch of a followed head that becomes rows under one id.

use pedway_core::Area;
use serde::{Deserialize, Serialize};

use crate::geometry::distance_m;
use crate::output::Output;
use crate::parameters::Parameters;
use crate::report::{Boundary, FinishedTrack, TrackPoint};
use crate::sample::Sample;
use crate::smooth::Smoother;

/// A head this far over the edge has left, however soon it returns.
const MAX_OUTSIDE_M: f64 = 0.2;

#[derive(Serialize, Deserialize)]
pub(crate) struct Visit {
    pub(crate) id: u64,
    pub(crate) origin_m: [f64; 2],
    pub(crate) began: Boundary,
    /// The frames of the first and the newest row.
    pub(crate) frames: [u64; 2],
    /// Samples since the head went over the edge, which count only if it returns.
    outside: Vec<Sample>,
    smoother: Smoother,
    /// The newest smoothed row and its frame. Its velocity waits for the next.
    pending: Option<(u64, TrackPoint)>,
    totals: Totals,
}

#[derive(Default, Serialize, Deserialize)]
struct Totals {
    first_smoothed_m: [f64; 2],
    extent: Option<Area>,
    length_m: f64,
    interpolated_rows: u64,
    doubled_rows: u64,
    jumped: bool,
}

impl Visit {
    pub(crate) fn open(
        first: Sample,
        began: Boundary,
        params: &Parameters,
        output: &mut Output,
    ) -> Self {
        Self::with_id(output.take_id(), first, began, params, output)
    }

    pub(crate) fn with_id(
        id: u64,
        first: Sample,
        began: Boundary,
        params: &Parameters,
        output: &mut Output,
    ) -> Self {
        let mut visit = Self {
            id,
            origin_m: first.position_m,
            began,
            frames: [first.frame; 2],
            outside: Vec::new(),
            smoother: Smoother::default(),
            pending: None,
            totals: Totals::default(),
        };
        visit.add(first, params, output);
        visit
    }

    /// Takes the sample of the next frame, or says why the visit is over without it.
    pub(crate) fn extend(
        &mut self,
        sample: Sample,
        params: &Parameters,
        output: &mut Output,
    ) -> Result<(), Boundary> {
        let inside_m = params.inside_m(sample.position_m);
        if inside_m < 0.0 {
            let is_overdue = sample.frame - self.frames[1] > params.edge_grace_frames;
            self.outside.push(sample);
            return if is_overdue || inside_m < -MAX_OUTSIDE_M {
                Err(Boundary::Edge)
            } else {
                Ok(())
            };
        }
        if sample.frame - self.frames[0] >= params.max_track_frames {
            return Err(Boundary::Cut);
        }
        for beyond in std::mem::take(&mut self.outside) {
            let ([x_m, y_m], area) = (beyond.position_m, params.area);
            let position_m = [x_m.clamp(area.x[0], area.x[1]), y_m.clamp(area.y[0], area.y[1])];
            self.add(Sample { position_m, interpolated: true, ..beyond }, params, output);
        }
        self.add(sample, params, output);
        Ok(())
    }

    /// The first frame whose row is not in the output yet.
    pub(crate) fn first_open_frame(&self) -> u64 {
        self.pending.map_or(self.frames[0], |(frame, _)| frame)
    }

    pub(crate) fn close(
        mut self,
        ended: Boundary,
        height_m: f64,
        filtered_mps: [f64; 2],
        params: &Parameters,
        output: &mut Output,
    ) {
        for smoothed in std::mem::take(&mut self.smoother).finish(&params.smoothing) {
            self.record(smoothed, params, output);
        }
        let (frame, mut last) = self.pending.expect("a visit opens with a row");
        if frame == self.frames[0] {
            // One row alone has no difference to take.
            last.velocity_mps = filtered_mps;
        }
        output.rows_by_frame.entry(frame).or_default().push(TrackPoint { is_last: true, ..last });
        output.finished.push(FinishedTrack {
            id: self.id,
            frames: self.frames,
            ends_m: [self.totals.first_smoothed_m, last.smoothed_m],
            extent: self.totals.extent.unwrap_or(Area::of_point(last.smoothed_m)),
            began: self.began,
            ended: if self.outside.is_empty() { ended } else { Boundary::Edge },
            length_m: self.totals.length_m,
            height_m,
            interpolated_rows: self.totals.interpolated_rows,
            jumped: self.totals.jumped,
            doubled: 2 * self.totals.doubled_rows > self.frames[1] - self.frames[0],
        });
    }

    /// Takes the sample of the next frame, which must be inside the area.
    pub(crate) fn add(&mut self, sample: Sample, params: &Parameters, output: &mut Output) {
        self.frames[1] = sample.frame;
        self.smoother.push(sample, &params.smoothing);
        while let Some(smoothed) = self.smoother.pop_ready(&params.smoothing) {
            self.record(smoothed, params, output);
        }
    }

    fn record(
        &mut self,
        (sample, smoothed_m): (Sample, [f64; 2]),
        params: &Parameters,
        output: &mut Output,
    ) {
        let mut velocity_mps = [0.0; 2];
        if let Some((frame, before)) = self.pending {
            velocity_mps = [0, 1]
                .map(|axis| (smoothed_m[axis] - before.smoothed_m[axis]) / params.period_secs);
            self.totals.length_m += distance_m(smoothed_m, before.smoothed_m);
            output
                .rows_by_frame
                .entry(frame)
                .or_default()
                .push(TrackPoint { velocity_mps, ..before });
        } else {
            self.totals.first_smoothed_m = smoothed_m;
        }
        let extent = self.totals.extent.unwrap_or(Area::of_point(smoothed_m));
        self.totals.extent = Some(extent.including(smoothed_m));
        let Sample { frame, position_m, height_m, interpolated, jumped, doubled } = sample;
        self.totals.interpolated_rows += u64::from(interpolated);
        self.totals.doubled_rows += u64::from(doubled);
        self.totals.jumped |= jumped;
        let row = TrackPoint {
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
