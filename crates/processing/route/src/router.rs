//! Labels for everyone in view.

use std::collections::BTreeMap;

use glam::DVec2;
use pedway_core::Site;
use pedway_track::{Boundary, FinishedTrack, Person};
use serde::{Deserialize, Serialize};

use crate::geometry::{Geometry, Xy, is_against, stated_flow};
use crate::label::{LiveLabel, Prediction};
use crate::logit::RouteLogit;
use crate::split::Split;
use crate::trip::{Trip, Walk};
use crate::walker::{WalkState, Walker};
use crate::{Experience, cues};

/// Live, a newcomer is judged by where this much more walking would take them.
const COUNTERFLOW_LOOKAHEAD_SECS: f64 = 0.5;

/// The cues cost far more than the rest, and change little in this long.
const CUES_SECS: f64 = 0.1;

/// An end this near the downstream edge is as good as one on it.
const NEARLY_OUT_M: f64 = 0.5;

/// A track's final label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FinalRoute {
    /// The route, as an index into the site's. Someone who turned back, or whose downstream end is
    /// in no zone, has none.
    pub route: Option<usize>,
    /// It went against the flow. At a one-way site its downstream end is then its first point.
    pub counterflow: bool,
    /// Its downstream end was not seen, so that `route` is a prediction.
    pub cut_short: bool,
    /// Where it began and ended.
    pub trip: Trip,
}

/// Predicts each person's route, and settles it when their track ends.
///
/// One that is serialized and read back goes on exactly, given a format that keeps every float.
#[derive(Serialize, Deserialize)]
pub struct Router {
    geometry: Geometry,
    #[serde(with = "Xy")]
    stated_flow: DVec2,
    period_secs: f64,
    logit: RouteLogit,
    in_view: BTreeMap<u64, PersonState>,
    split: Split,
}

#[derive(Serialize, Deserialize)]
struct PersonState {
    walker: Walker,
    label: Option<LiveLabel>,
    frame: u64,
}

impl Router {
    /// A router that starts from `experience`, which may be the default: none.
    pub fn new(site: &Site, experience: Experience) -> Self {
        let geometry = Geometry::of(site);
        Self {
            stated_flow: stated_flow(site),
            period_secs: 1.0 / site.fps,
            logit: RouteLogit::new(&geometry, experience),
            in_view: BTreeMap::new(),
            split: Split::new(geometry.routes() + 1),
            geometry,
        }
    }

    /// The live label of `person`. Call it once in each frame in which they are in the area.
    pub fn predict(&mut self, frame: u64, person: &Person) -> Prediction {
        if self.geometry.routes() == 0 {
            return Prediction { route: None, probability: 1.0 };
        }
        let tracked = (self.in_view.entry(person.id)).or_insert_with(|| PersonState {
            walker: Walker::new(person),
            label: None,
            frame,
        });
        let elapsed_secs = frame.saturating_sub(tracked.frame) as f64 * self.period_secs;
        tracked.frame = frame;
        if elapsed_secs > 0.0 {
            tracked.walker.update(person, elapsed_secs);
        }
        let (now, geometry) = (&mut tracked.walker.now, &self.geometry);
        let mut probabilities = vec![0.0; geometry.routes() + 1];
        if seems_against_flow(now, geometry) {
            probabilities[geometry.route_at(now.origin_m).unwrap_or(geometry.routes())] = 1.0;
        } else {
            // People take turns by their ids, which spreads the work over the frames.
            let frames = (CUES_SECS / self.period_secs).round().max(1.0) as u64;
            if now.cues.is_empty() || frame % frames == person.id % frames {
                let logit = self.logit.probabilities(geometry, now).to_vec();
                let Experience { past_walks, has_seen_no_route, .. } = &self.logit.experience;
                now.cues = cues::of_outcomes(geometry, past_walks, now, &logit);
                now.cues.truncate(geometry.routes() + usize::from(*has_seen_no_route));
            }
            let blended = self.logit.experience.blend.probabilities(&now.cues);
            probabilities[..blended.len()].copy_from_slice(&blended);
        }
        let label = tracked.label.get_or_insert_with(|| LiveLabel::new(&probabilities));
        label.update(&probabilities, elapsed_secs);
        label.prediction()
    }

    /// How many of those predicted in `frame` are expected to take each route. Doubtful labels
    /// count in part, so this can differ from a count of the labels, and is more often right.
    pub fn split(&mut self, frame: u64) -> &[usize] {
        let present = self.in_view.values().filter(|tracked| tracked.frame == frame);
        let labels = present.filter_map(|tracked| tracked.label.as_ref());
        &self.split.update(labels.map(|label| &label.probabilities[..]))[..self.geometry.routes()]
    }

    /// The final label of `track`, from which later predictions also learn.
    pub fn conclude(&mut self, track: &FinishedTrack) -> FinalRoute {
        let [first_m, last_m] = track.ends_m.map(DVec2::from);
        let FinishedTrack { ends_m, extent, length_m, .. } = *track;
        let trip = Walk { ends_m, extent, length_m }.trip_in(&self.geometry);
        let counterflow = is_against(self.stated_flow, last_m - first_m);
        if trip.turned_back {
            // Nothing is learned, as the way in showed no sign of it.
            self.in_view.remove(&track.id);
            return FinalRoute { route: None, counterflow, cut_short: false, trip };
        }
        let flow = self.geometry.flow;
        let is_reversed = self.geometry.is_against_flow(last_m - first_m);
        let (end_m, boundary) =
            if is_reversed { (first_m, track.began) } else { (last_m, track.ended) };
        let onwards = if flow == DVec2::ZERO { last_m - first_m } else { flow };
        let is_nearly_out = self.geometry.exit(end_m, onwards).distance(end_m) <= NEARLY_OUT_M;
        let cut_short = boundary != Boundary::Edge && !is_nearly_out;
        let mut route = self.geometry.route_at(end_m);
        match self.in_view.remove(&track.id) {
            Some(PersonState { label: Some(label), .. }) if cut_short && !is_reversed => {
                route = label.prediction().route;
            }
            Some(PersonState { mut walker, .. }) if !is_reversed => {
                walker.history.retain(|state| !seems_against_flow(state, &self.geometry));
                self.learn(&walker.history, last_m, route);
            }
            _ => {}
        }
        FinalRoute { route, counterflow, cut_short, trip }
    }

    /// Lets go of someone whose track will never be concluded.
    #[doc(hidden)]
    pub fn forget(&mut self, id: u64) {
        self.in_view.remove(&id);
    }

    /// Returns what has been learnt so far, from which a later router can start.
    pub fn experience(&self) -> &Experience {
        &self.logit.experience
    }

    fn learn(&mut self, history: &[WalkState], exit_m: DVec2, route: Option<usize>) {
        let outcome = route.unwrap_or(self.geometry.routes());
        self.logit.learn(&self.geometry, history, route);
        let Experience { past_walks, blend, .. } = &mut self.logit.experience;
        past_walks.learn(&self.geometry, history, exit_m, outcome);
        let moments =
            history.iter().map(|state| &state.cues[..]).filter(|cues| cues.len() > outcome);
        blend.learn(&Vec::from_iter(moments), outcome);
    }
}

fn seems_against_flow(state: &WalkState, geometry: &Geometry) -> bool {
    let ahead_m = state.position_m + state.steady_velocity_mps * COUNTERFLOW_LOOKAHEAD_SECS;
    geometry.is_against_flow(ahead_m - state.origin_m)
}
