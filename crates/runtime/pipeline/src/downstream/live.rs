//! What is known at the moment of a frame.

use pedway_core::Timestamp;
use pedway_model::Expectations;
use pedway_route::Prediction;
use pedway_track::Person;
use serde::Serialize;

/// What was known of a frame when it was new, which its final record repeats.
pub(super) struct FrameHeader {
    pub(super) frame: u64,
    pub(super) time: Timestamp,
    pub(super) cameras_ok: usize,
    pub(super) live_route_counts: Vec<usize>,
}

impl FrameHeader {
    pub(super) const BEFORE_INPUT: Self = Self {
        frame: 0,
        time: Timestamp::UNTIMED_START,
        cameras_ok: 0,
        live_route_counts: Vec::new(),
    };
}

/// The newest frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LiveFrame {
    /// The counts, with no final labels yet.
    pub occupancy: Occupancy,
    /// The confirmed people in the area, by id.
    pub people: Vec<LivePerson>,
    /// How many of them are expected to take each of the site's routes.
    pub route_counts: Vec<usize>,
}

/// One row of `occupancy.csv`, under the names of its columns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Occupancy {
    /// When the frame set was taken.
    pub time: Timestamp,
    /// The frame set's number.
    pub frame: u64,
    /// How many people are in the area.
    pub n: usize,
    /// How many of them took the first route. It is `None` until the frame is final.
    pub n_a: Option<usize>,
    /// How many of them took the second route. It is `None` until the frame is final.
    pub n_b: Option<usize>,
    /// How many were then expected to take the first route.
    pub n_a_live: usize,
    /// How many were then expected to take the second route.
    pub n_b_live: usize,
    /// The model's mean N_A for `n` people.
    pub n_a_expected: f64,
    /// The model's 5% quantile of N_A.
    pub n_a_low: usize,
    /// The model's 95% quantile of N_A.
    pub n_a_high: usize,
    /// The model's chance that nobody takes the second route.
    pub p_b_empty: f64,
    /// How many cameras delivered an image.
    pub cameras_ok: usize,
}

/// Someone in the area.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LivePerson {
    /// The `tracked_object` of their rows.
    pub id: u64,
    /// The head's world x, after the Kalman filter.
    pub x_m: f64,
    /// The head's world y, after the Kalman filter.
    pub y_m: f64,
    /// The velocity along x.
    pub vx_mps: f64,
    /// The velocity along y.
    pub vy_mps: f64,
    /// The height of the top of the head, or NaN if the detections have none.
    pub height_m: f64,
    /// The predicted route, as an index into the site's.
    pub route: Option<usize>,
    /// The chance that `route` will be the final one.
    pub probability: f64,
}

impl Occupancy {
    pub(super) fn new(
        header: &FrameHeader,
        n: usize,
        route_counts: Option<&[usize]>,
        expectations: &mut Expectations,
    ) -> Self {
        let count = |counts: &[usize], route: usize| counts.get(route).copied().unwrap_or(0);
        let expectation = expectations.at(n);
        Self {
            time: header.time,
            frame: header.frame,
            n,
            n_a: route_counts.map(|counts| count(counts, 0)),
            n_b: route_counts.map(|counts| count(counts, 1)),
            n_a_live: count(&header.live_route_counts, 0),
            n_b_live: count(&header.live_route_counts, 1),
            n_a_expected: expectation.n_a_expected,
            n_a_low: expectation.n_a_low,
            n_a_high: expectation.n_a_high,
            p_b_empty: expectation.p_b_empty,
            cameras_ok: header.cameras_ok,
        }
    }
}

impl LivePerson {
    pub(super) fn new(person: &Person, prediction: Prediction) -> Self {
        let Person { id, position_m: [x_m, y_m], velocity_mps: [vx_mps, vy_mps], height_m, .. } =
            *person;
        let Prediction { route, probability, .. } = prediction;
        Self { id, x_m, y_m, vx_mps, vy_mps, height_m, route, probability }
    }
}
