//! The evidence for each outcome at one moment of a walk. More of any cue speaks for the outcome,
//! unless its weight is negative.

use glam::DVec2;

use crate::geometry::Geometry;
use crate::neighbours::PastWalks;
use crate::walker::WalkState;

pub(crate) const CUES: usize = 9;

pub(crate) type Cues = [f32; CUES];

/// What is believed of a cue's weight before any walk has ended: its mean and standard deviation.
/// They are in the order of [`of_outcomes`].
pub(crate) const PRIORS: [[f32; 2]; CUES] = [
    [0.15, 0.25], // The logit
    [0.35, 0.64], // Walks that moved alike
    [0.05, 0.3],  // Walks that began alike
    [-1.0, 1.0],  // Having come in by this route
    [0.5, 0.5],   // Steady heading towards its exit
    [0.5, 0.5],   // Little detour
    [0.45, 0.3],  // Present heading at its exit
    [0.88, 0.3],  // Being in its lane
    [-2.0, 1.5],  // Taking no route
];

/// The logit is overconfident at times, so no chance of its counts as less than this.
const MIN_CHANCE: f64 = 0.012;

/// The votes that stand in for walks not yet seen. Most of the first go as the logit says.
const PRIOR_VOTES_BY_MOTION: f64 = 0.02;
const LOGIT_SHARE_OF_PRIOR: f64 = 0.7;
const PRIOR_VOTES_BY_ORIGIN: f64 = 0.1;

/// Nearer to an exit than this, its direction says less and less.
const AT_EXIT_M: f64 = 0.7;

/// A detour of less than this is just the sway of a walk.
const DETOUR_M: f64 = 0.2;

/// A heading misses the middle of its exit by about this angle, and by this much of the exit's width.
const AIM_RAD: f64 = 0.09;
const EXIT_HALF_WIDTH_M: f64 = 0.6;

/// Below this speed the present heading is mostly noise, and counts for less.
const AIMING_MPS: f64 = 0.5;

/// Someone who keeps to their lane strays by about this much, plus this share of the way to go.
const LANE_SD_M: f64 = 0.08;
const LANE_SD_PER_M: f64 = 0.1;
const MAX_LANE_SDS: f64 = 3.0;

/// A walk that slants more than this against both axes is in no lane.
const LANE_SLOPE: f64 = 0.45;

/// The cues for each route, and last for taking none. `logit` has the logit's chance of each.
pub(crate) fn of_outcomes(
    geometry: &Geometry,
    past: &PastWalks,
    state: &WalkState,
    logit: &[f64],
) -> Vec<Cues> {
    let came_by = geometry.route_at(state.origin_m).filter(|_| geometry.flow == DVec2::ZERO);
    let (votes, lanes) = (past.votes(geometry, state), lanes(geometry, state));
    let of_outcome = |outcome: usize| {
        let (votes, chance) = (votes[outcome], logit[outcome]);
        let prior =
            LOGIT_SHARE_OF_PRIOR * chance + (1.0 - LOGIT_SHARE_OF_PRIOR) / logit.len() as f64;
        let door_m = geometry.doors_m().get(outcome);
        let exit_m = door_m.map(|door_m| (votes.exits_m + *door_m) / (votes.walks + 1.0));
        let [towards, directness, aim] = exit_m.map_or([-1.0; 3], |exit_m| approach(state, exit_m));
        [
            (chance + MIN_CHANCE).ln(),
            (votes.by_motion + PRIOR_VOTES_BY_MOTION * prior).ln(),
            (votes.by_origin + PRIOR_VOTES_BY_ORIGIN).ln(),
            f64::from(came_by == Some(outcome)),
            towards,
            directness,
            aim,
            lanes.get(outcome).copied().unwrap_or(-1.0),
            f64::from(door_m.is_none()),
        ]
        .map(|cue| cue as f32)
    };
    (0..logit.len()).map(of_outcome).collect()
}

/// Three cues of how someone moves in relation to `exit_m`. Each is 0 at best.
fn approach(state: &WalkState, exit_m: DVec2) -> [f64; 3] {
    let to_exit_m = exit_m - state.position_m;
    let (distance_m, velocity) = (to_exit_m.length(), state.velocity_mps);
    let detour_m =
        state.position_m.distance(state.origin_m) + distance_m - exit_m.distance(state.origin_m);
    let miss_rad = velocity.perp_dot(to_exit_m).atan2(velocity.dot(to_exit_m));
    let misses = miss_rad / (AIM_RAD + EXIT_HALF_WIDTH_M / (distance_m + EXIT_HALF_WIDTH_M / 2.0));
    [
        to_exit_m.dot(state.heading()) / distance_m.max(AT_EXIT_M) - 1.0,
        -(detour_m.max(0.0) / DETOUR_M).ln_1p(),
        -(misses * misses).ln_1p() / 2.0 * (velocity.length() / AIMING_MPS).min(1.0),
    ]
}

/// For each route, how well it suits someone who goes on straight along x or y. In a dense crowd
/// the heading is mostly dodging, and the place across the corridor says more.
fn lanes(geometry: &Geometry, state: &WalkState) -> Vec<f64> {
    let walked_m = state.walked_m(DVec2::ZERO);
    let axis = if walked_m.x.abs() > walked_m.y.abs() { DVec2::X } else { DVec2::Y };
    let exit_m = geometry.exit(state.position_m, walked_m * axis);
    let sd_m = LANE_SD_M + LANE_SD_PER_M * exit_m.distance(state.position_m);
    let misses_m: Vec<f64> = geometry.zone_distances_m(exit_m).collect();
    let least_m = misses_m.iter().copied().fold(f64::MAX, f64::min);
    let slope = walked_m.abs().min_element() / walked_m.abs().max_element().max(f64::MIN_POSITIVE);
    let share = (1.0 + (slope / LANE_SLOPE).powi(4)).recip();
    misses_m.iter().map(|miss_m| -share * ((miss_m - least_m) / sd_m).min(MAX_LANE_SDS)).collect()
}
