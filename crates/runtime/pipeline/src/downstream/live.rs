//! What is known at the moment of a frame.

use pedway_core::Timestamp;
use pedway_model::Expectations;
use pedway_route::Prediction;
use pedway_track::Person;
use serde::{Serialize, Serializer};

use super::backlog::FrameHead;

/// The newest frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LiveFrame {
    /// The counts, with no final labels yet.
    pub occupancy: Occupancy,
    /// The confirmed people in the area, by id.
    pub people: Vec<LivePerson>,
}

/// One row of `occupancy.csv`, under the names of its columns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Occupancy {
    /// Of the frame set.
    #[serde(serialize_with = "as_text")]
    pub time: Timestamp,
    /// The frame set's number.
    pub frame: u64,
    /// People in the area.
    pub n: usize,
    /// Those whose final route is the first; `None` live.
    pub n_a: Option<usize>,
    /// Those whose final route is the second; `None` live.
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
    /// Cameras that delivered an image.
    pub cameras_ok: usize,
}

/// Someone in the area.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LivePerson {
    /// The `tracked_object` of their rows.
    pub id: u64,
    /// World x, filtered.
    pub x_m: f64,
    /// World y, filtered.
    pub y_m: f64,
    /// Velocity along x.
    pub vx_mps: f64,
    /// Velocity along y.
    pub vy_mps: f64,
    /// Of the top of the head; NaN if the detections have none.
    pub height_m: f64,
    /// The predicted route, as an index into the site's.
    pub route: Option<usize>,
    /// That `route` will be the final one.
    pub probability: f64,
}

impl Occupancy {
    pub(super) fn new(
        head: &FrameHead,
        n: usize,
        final_split: Option<[usize; 2]>,
        expectations: &mut Expectations,
    ) -> Self {
        let expectation = expectations.at(n);
        Self {
            time: head.time,
            frame: head.frame,
            n,
            n_a: final_split.map(|split| split[0]),
            n_b: final_split.map(|split| split[1]),
            n_a_live: head.live_split[0],
            n_b_live: head.live_split[1],
            n_a_expected: expectation.n_a_expected,
            n_a_low: expectation.n_a_low,
            n_a_high: expectation.n_a_high,
            p_b_empty: expectation.p_b_empty,
            cameras_ok: head.cameras_ok,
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

fn as_text<S: Serializer>(time: &Timestamp, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(time)
}
