//! Kernel regression on the newest walks: those who were once where someone is now, and moved alike,
//! vote for the routes that they took. A walk has one vote, however long it was.

use std::array::from_fn;
use std::collections::VecDeque;

use glam::{DVec2, Vec2};
use serde::{Deserialize, Serialize};

use crate::geometry::Geometry;
use crate::walker::WalkState;

/// These bound the memory, and the time of one vote.
const MAX_WALKS: usize = 256;
const MAX_SAMPLES: usize = 16;

// Two moments are alike within these differences.
const ACROSS_M: f32 = 0.125;
/// The samples of a walk are some way apart, so the difference along it counts for less.
const ALONG_M: f32 = 0.25;
const STEADY_VELOCITY_MPS: f32 = 0.25;
const VELOCITY_MPS: f32 = 0.2;
/// In how far each has come sideways since they entered.
const DRIFT_M: f32 = 0.67;
const ORIGIN_M: f32 = 3.3;

/// Two walks began alike within this distance.
const SAME_ORIGIN_M: f32 = 0.26;

/// Vectors are kept in whole centimetres, which a journal spells briefly and exactly.
type Centimetres = [i16; 2];

/// The newest walks, oldest first. Places are measured from the middle of the area.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PastWalks(VecDeque<PastWalk>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct PastWalk {
    outcome: usize,
    ends: [Centimetres; 2],
    samples: Samples,
}

/// A position, a steady velocity and a velocity.
type Sample = [Centimetres; 3];

/// Each coordinate has an array of its own, so that all samples are compared at once with SIMD.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Sample>", into = "Vec<Sample>")]
struct Samples {
    len: usize,
    coordinates: [[[f32; MAX_SAMPLES]; 2]; 3],
}

impl Samples {
    /// What lies beyond the last sample is never the nearest.
    const FAR: f32 = 1e6;

    #[inline]
    fn get(&self, index: usize) -> [Vec2; 3] {
        self.coordinates.each_ref().map(|[x, y]| Vec2::new(x[index], y[index]))
    }
}

impl From<Vec<Sample>> for Samples {
    fn from(samples: Vec<Sample>) -> Self {
        let coordinate = |vector: usize, axis: usize| {
            from_fn(|index| samples.get(index).map_or(Self::FAR, |it| unpacked(it[vector])[axis]))
        };
        let coordinates = from_fn(|vector| from_fn(|axis| coordinate(vector, axis)));
        Self { len: samples.len().min(MAX_SAMPLES), coordinates }
    }
}

impl From<Samples> for Vec<Sample> {
    fn from(samples: Samples) -> Self {
        (0..samples.len).map(|index| samples.get(index).map(|it| packed(it.as_dvec2()))).collect()
    }
}

/// What the past walks of one outcome say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Votes {
    /// About how many of them were once as this person is now.
    pub(crate) by_motion: f64,
    /// About how many of them entered where this person did.
    pub(crate) by_origin: f64,
    pub(crate) walks: f64,
    /// The sum of the places where they left.
    pub(crate) exits_m: DVec2,
}

impl PastWalks {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn learn(
        &mut self,
        geometry: &Geometry,
        history: &[WalkState],
        exit_m: DVec2,
        outcome: usize,
    ) {
        let (Some(first), middle_m) = (history.first(), geometry.middle_m()) else { return };
        let sample = |it: &WalkState| {
            [it.position_m - middle_m, it.steady_velocity_mps, it.velocity_mps].map(packed)
        };
        let samples = history.iter().step_by(history.len().div_ceil(MAX_SAMPLES)).map(sample);
        let samples = Vec::from_iter(samples).into();
        if self.0.len() >= MAX_WALKS {
            self.0.pop_front();
        }
        let ends = [first.origin_m, exit_m].map(|it| packed(it - middle_m));
        self.0.push_back(PastWalk { outcome, ends, samples });
    }

    /// The votes for each route, and last for taking none.
    pub(crate) fn votes(&self, geometry: &Geometry, state: &WalkState) -> Vec<Votes> {
        let middle_m = geometry.middle_m();
        let now = [state.position_m - middle_m, state.steady_velocity_mps, state.velocity_mps]
            .map(|it| it.as_vec2());
        let (origin_m, heading) =
            ((state.origin_m - middle_m).as_vec2(), state.heading().as_vec2());
        let mut votes = vec![Votes::default(); geometry.routes() + 1];
        for walk in &self.0 {
            let Some(votes) = votes.get_mut(walk.outcome) else { continue };
            let origins_apart_m = unpacked(walk.ends[0]) - origin_m;
            let mut distances = [0.0; MAX_SAMPLES];
            for (index, distance) in distances.iter_mut().enumerate() {
                let sample = walk.samples.get(index);
                let apart_m = sample[0] - now[0];
                let along = apart_m.dot(heading).powi(2);
                *distance = (apart_m.length_squared() - along) / ACROSS_M.powi(2)
                    + along / ALONG_M.powi(2)
                    + sample[1].distance_squared(now[1]) / STEADY_VELOCITY_MPS.powi(2)
                    + sample[2].distance_squared(now[2]) / VELOCITY_MPS.powi(2)
                    + ((apart_m - origins_apart_m).perp_dot(heading) / DRIFT_M).powi(2);
            }
            let nearest = distances.into_iter().fold(f32::MAX, f32::min);
            votes.by_motion +=
                kernel(nearest + origins_apart_m.length_squared() / ORIGIN_M.powi(2));
            votes.by_origin += kernel(origins_apart_m.length_squared() / SAME_ORIGIN_M.powi(2));
            votes.walks += 1.0;
            votes.exits_m += unpacked(walk.ends[1]).as_dvec2() + middle_m;
        }
        votes
    }
}

/// Its tail is heavy, so that the nearest walks still decide where none is near.
fn kernel(squared_distance: f32) -> f64 {
    f64::from(1.0 + squared_distance / 3.0).powi(-3)
}

fn packed(vector: DVec2) -> Centimetres {
    vector.to_array().map(|it| (100.0 * it).round() as i16)
}

#[inline]
fn unpacked([x, y]: Centimetres) -> Vec2 {
    Vec2::new(f32::from(x), f32::from(y)) * 0.01
}
