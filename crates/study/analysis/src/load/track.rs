//! What is kept of each row, and of each trajectory.

use pedway_core::{Area, Timestamp};

use crate::moments::Moments;

/// One row in 24 bytes, so that a week of them takes half a gigabyte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) time: Timestamp,
    pub(super) track: u32,
    /// The position from the dataset's origin, which keeps an `f32` precise on a map grid.
    pub(crate) offset_m: [f32; 2],
    velocity_mm_per_s: [i16; 2],
}

const UNKNOWN_VELOCITY: [i16; 2] = [i16::MIN; 2];

impl Sample {
    pub(super) fn new(
        time: Timestamp,
        track: u32,
        offset_m: [f64; 2],
        velocity_m_per_s: Option<[f64; 2]>,
    ) -> Self {
        let in_mm = |value: f64| (value * 1e3 + 0.5f64.copysign(value)).clamp(-32e3, 32e3) as i16;
        let velocity_mm_per_s = velocity_m_per_s.map_or(UNKNOWN_VELOCITY, |v| v.map(in_mm));
        Self { time, track, offset_m: offset_m.map(|value| value as f32), velocity_mm_per_s }
    }

    pub(crate) fn track(&self) -> usize {
        self.track as usize
    }

    pub(crate) fn velocity_m_per_s(&self) -> Option<[f64; 2]> {
        (self.velocity_mm_per_s != UNKNOWN_VELOCITY)
            .then(|| self.velocity_mm_per_s.map(|value| f64::from(value) * 1e-3))
    }
}

/// The length of a vector. `hypot` would be several times slower.
pub(crate) fn length([x, y]: [f64; 2]) -> f64 {
    (x * x + y * y).sqrt()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Endpoint {
    pub(crate) time: Timestamp,
    pub(crate) position_m: [f64; 2],
}

/// One trajectory. Nothing in it depends on the order of its rows.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub(super) id: u64,
    /// Index of the input that it began in.
    pub(super) input: usize,
    pub(crate) first: Endpoint,
    pub(crate) last: Endpoint,
    /// Index into the site's routes of the name that the file gave it.
    pub(crate) label: Option<usize>,
    /// Whether the run that made it found that they turned back.
    pub(crate) is_marked_turned_back: bool,
    pub(crate) extent: Area,
    pub(crate) speeds: Moments,
    pub(crate) min_speed_m_per_s: f64,
    pub(crate) max_speed_m_per_s: f64,
}

impl Track {
    pub(super) fn new(id: u64, input: usize, at: Endpoint) -> Self {
        Self {
            id,
            input,
            first: at,
            last: at,
            label: None,
            is_marked_turned_back: false,
            extent: Area::of_point(at.position_m),
            speeds: Moments::default(),
            min_speed_m_per_s: f64::INFINITY,
            max_speed_m_per_s: 0.0,
        }
    }

    pub(super) fn extend_to(&mut self, at: Endpoint) {
        self.extent = self.extent.including(at.position_m);
        if at.time > self.last.time {
            self.last = at;
        } else if at.time < self.first.time {
            self.first = at;
        }
    }

    /// A speed adds at most `ceiling` to the mean, so that one jump of the tracker cannot decide it.
    pub(super) fn add_speed(&mut self, speed: f64, ceiling: f64) {
        self.speeds.add(speed.min(ceiling));
        self.min_speed_m_per_s = self.min_speed_m_per_s.min(speed);
        self.max_speed_m_per_s = self.max_speed_m_per_s.max(speed);
    }

    /// Takes in the part of the same trajectory that a later file holds.
    pub(super) fn append(&mut self, later: &Self) {
        (self.last, self.label) = (later.last, later.label.or(self.label));
        self.is_marked_turned_back |= later.is_marked_turned_back;
        let Area { x, y } = later.extent;
        self.extent = self.extent.including([x[0], y[0]]).including([x[1], y[1]]);
        self.speeds += later.speeds;
        self.min_speed_m_per_s = self.min_speed_m_per_s.min(later.min_speed_m_per_s);
        self.max_speed_m_per_s = self.max_speed_m_per_s.max(later.max_speed_m_per_s);
    }

    /// The step from the first point to the last.
    pub(crate) fn displacement_m(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.last.position_m[axis] - self.first.position_m[axis])
    }

    pub(crate) fn duration_secs(&self) -> f64 {
        self.last.time.secs_since(self.first.time)
    }
}
