//! What is known at the moment of a frame.

use std::sync::Arc;

use pedway_core::Timestamp;
use pedway_count::{FrameTime, ZoneState};
use pedway_model::{RouteExpectation, SiteExpectations};
use pedway_route::Prediction;
use pedway_track::Person;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Totals;

/// What was known of a frame when it was new, which its final record repeats.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct FrameHeader {
    pub(super) at: FrameTime,
    pub(super) cameras_ok: usize,
    pub(super) live_route_counts: Vec<usize>,
}

impl FrameHeader {
    pub(super) const BEFORE_INPUT: Self = Self {
        at: FrameTime { frame: 0, time: Timestamp::UNTIMED_START },
        cameras_ok: 0,
        live_route_counts: Vec::new(),
    };
}

/// The newest frame.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct LiveFrame {
    /// The counts, with no final labels yet.
    pub occupancy: Occupancy,
    /// The confirmed people in the area, by id.
    pub people: Vec<LivePerson>,
    /// How many of them are expected to take each of the site's routes.
    pub route_counts: Vec<usize>,
    /// What the model expects of each route, given `route_counts`. A route in no stream has none.
    #[serde(skip)]
    pub expected: Vec<Option<RouteExpectation>>,
    /// The state of each of the site's zones, from the filtered positions.
    #[serde(skip)]
    pub zones: Vec<ZoneState>,
    /// The totals so far, with those of the checkpoint that the run went on from.
    #[serde(skip)]
    pub totals: Arc<Totals>,
}

/// One row of `occupancy.csv`, under the names of its columns.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    /// The model's mean N_A for as many people as are on the first two routes. It is NaN at a site
    /// with fewer routes, or whose streams part those two.
    pub n_a_expected: f64,
    /// The model's 5% quantile of N_A.
    pub n_a_low: usize,
    /// The model's 95% quantile of N_A.
    pub n_a_high: usize,
    /// The model's chance that nobody takes the second route, or NaN with no expectation.
    pub p_b_empty: f64,
    /// How many cameras delivered an image.
    pub cameras_ok: usize,
}

/// Someone in the area.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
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
    /// Whether the model's four values mean anything. They are empty or null in the outputs if not.
    pub fn has_expectation(&self) -> bool {
        !self.n_a_expected.is_nan()
    }

    pub(super) fn new(
        header: &FrameHeader,
        n: usize,
        route_counts: Option<&[usize]>,
        expectations: &SiteExpectations,
    ) -> Self {
        let count = |counts: &[usize], route: usize| counts.get(route).copied().unwrap_or(0);
        let expectation = expectations.of_fork(route_counts.unwrap_or(&header.live_route_counts));
        Self {
            time: header.at.time,
            frame: header.at.frame,
            n,
            n_a: route_counts.map(|counts| count(counts, 0)),
            n_b: route_counts.map(|counts| count(counts, 1)),
            n_a_live: count(&header.live_route_counts, 0),
            n_b_live: count(&header.live_route_counts, 1),
            n_a_expected: expectation.map_or(f64::NAN, |it| it.n_a_expected),
            n_a_low: expectation.map_or(0, |it| it.n_a_low),
            n_a_high: expectation.map_or(0, |it| it.n_a_high),
            p_b_empty: expectation.map_or(f64::NAN, |it| it.p_b_empty),
            cameras_ok: header.cameras_ok,
        }
    }
}

impl Serialize for Occupancy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let expected = self.has_expectation().then_some(self);
        let mut row = serializer.serialize_struct("Occupancy", 12)?;
        row.serialize_field("time", &self.time)?;
        row.serialize_field("frame", &self.frame)?;
        row.serialize_field("n", &self.n)?;
        row.serialize_field("n_a", &self.n_a)?;
        row.serialize_field("n_b", &self.n_b)?;
        row.serialize_field("n_a_live", &self.n_a_live)?;
        row.serialize_field("n_b_live", &self.n_b_live)?;
        row.serialize_field("n_a_expected", &expected.map(|it| it.n_a_expected))?;
        row.serialize_field("n_a_low", &expected.map(|it| it.n_a_low))?;
        row.serialize_field("n_a_high", &expected.map(|it| it.n_a_high))?;
        row.serialize_field("p_b_empty", &expected.map(|it| it.p_b_empty))?;
        row.serialize_field("cameras_ok", &self.cameras_ok)?;
        row.end()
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
