//! Labels for everyone in view.

use std::collections::BTreeMap;

use glam::DVec2;
use pedway_core::Site;
use pedway_track::{Boundary, Finished, Person};

use crate::choice::{Chooser, Experience};
use crate::floor::Floor;
use crate::label::{Label, Prediction};
use crate::split::Split;
use crate::walker::{Moment, Walker};

/// Live, a newcomer is judged by where this much more walking would take them.
const COUNTERFLOW_LOOKAHEAD_SECS: f64 = 0.5;

/// An end this near the downstream edge is as good as one on it.
const NEARLY_OUT_M: f64 = 0.5;

/// A track's final label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// Index into the site's routes; `None` if the downstream end is in no zone.
    pub route: Option<usize>,
    /// It went against the flow, so that its downstream end is its first point.
    pub counterflow: bool,
    /// Its downstream end was not seen, so that `route` is a prediction.
    pub cut_short: bool,
}

/// Predicts each person's route, and settles it when their track ends.
pub struct Router {
    floor: Floor,
    period_secs: f64,
    chooser: Chooser,
    in_view: BTreeMap<u64, Followed>,
    certainty: Vec<f64>,
    split: Split,
}

struct Followed {
    walker: Walker,
    label: Option<Label>,
    frame: u64,
}

impl Router {
    /// A router that starts from `experience`, which may be the default: none.
    pub fn new(site: &Site, experience: Experience) -> Self {
        let floor = Floor::of(site);
        Self {
            period_secs: 1.0 / site.fps,
            chooser: Chooser::new(&floor, experience),
            in_view: BTreeMap::new(),
            certainty: vec![0.0; floor.routes() + 1],
            split: Split::new(floor.routes() + 1),
            floor,
        }
    }

    /// The live label of `person`. Call it once in each frame in which they are in the area.
    pub fn predict(&mut self, frame: u64, person: &Person) -> Prediction {
        if self.floor.routes() == 0 {
            return Prediction { route: None, probability: 1.0 };
        }
        let followed = (self.in_view.entry(person.id)).or_insert_with(|| Followed {
            walker: Walker::new(person),
            label: None,
            frame,
        });
        let elapsed_secs = frame.saturating_sub(followed.frame) as f64 * self.period_secs;
        followed.frame = frame;
        if elapsed_secs > 0.0 {
            followed.walker.update(person, elapsed_secs);
        }
        let now = &followed.walker.now;
        let probabilities = if seems_against_flow(now, &self.floor) {
            self.certainty.fill(0.0);
            self.certainty[self.floor.route_at(now.origin_m).unwrap_or(self.floor.routes())] = 1.0;
            &self.certainty
        } else {
            self.chooser.probabilities(&self.floor, now)
        };
        let label = followed.label.get_or_insert_with(|| Label::new(probabilities));
        label.update(probabilities, elapsed_secs);
        label.prediction()
    }

    /// How many of those predicted in `frame` are expected to take each route. Doubtful labels
    /// count in part, so this can differ from a count of the labels, and is more often right.
    pub fn split(&mut self, frame: u64) -> &[usize] {
        let present = self.in_view.values().filter(|followed| followed.frame == frame);
        let labels = present.filter_map(|followed| followed.label.as_ref());
        &self.split.update(labels.map(|label| &label.probabilities[..]))[..self.floor.routes()]
    }

    /// The final label of `track`, from which later predictions also learn.
    pub fn conclude(&mut self, track: &Finished) -> Verdict {
        let [first_m, last_m] = track.ends_m.map(DVec2::from);
        let flow = self.floor.flow;
        let counterflow = self.floor.is_against_flow(last_m - first_m);
        let (end_m, boundary) =
            if counterflow { (first_m, track.began) } else { (last_m, track.ended) };
        let onwards = if flow == DVec2::ZERO { last_m - first_m } else { flow };
        let is_nearly_out = self.floor.exit(end_m, onwards).distance(end_m) <= NEARLY_OUT_M;
        let cut_short = boundary != Boundary::Edge && !is_nearly_out;
        let mut route = self.floor.route_at(end_m);
        match self.in_view.remove(&track.id) {
            Some(Followed { label: Some(label), .. }) if cut_short && !counterflow => {
                route = label.prediction().route;
            }
            Some(Followed { mut walker, .. }) if !counterflow => {
                walker.moments.retain(|moment| !seems_against_flow(moment, &self.floor));
                self.chooser.learn(&self.floor, &walker.moments, route);
            }
            _ => {}
        }
        Verdict { route, counterflow, cut_short }
    }

    /// What has been learnt so far.
    pub fn experience(&self) -> &Experience {
        &self.chooser.experience
    }
}

fn seems_against_flow(moment: &Moment, floor: &Floor) -> bool {
    let ahead_m = moment.position_m + moment.steady_velocity_mps * COUNTERFLOW_LOOKAHEAD_SECS;
    floor.is_against_flow(ahead_m - moment.origin_m)
}
