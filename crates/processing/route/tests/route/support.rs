use std::collections::BTreeMap;

use pedway_core::{Detection, Site};
use pedway_route::{Experience, FinalRoute, Prediction, Router};
use pedway_score::Sighting;
use pedway_track::Tracker;

/// A tracker and a router, and all that they have said.
pub(crate) struct Run {
    tracker: Tracker,
    router: Router,
    frames: u64,
    /// By id, one for each frame in the area.
    pub(crate) predictions: BTreeMap<u64, Vec<Prediction>>,
    pub(crate) final_routes: BTreeMap<u64, FinalRoute>,
    pub(crate) live_n_b: BTreeMap<u64, u64>,
}

impl Run {
    pub(crate) fn new(site: &Site) -> Self {
        let (predictions, final_routes, live_n_b) = Default::default();
        let (tracker, router) = (Tracker::new(site, 0), Router::new(site, Experience::default()));
        Self { tracker, router, frames: 0, predictions, final_routes, live_n_b }
    }

    pub(crate) fn push(&mut self, heads_m: impl IntoIterator<Item = [f64; 2]>) {
        let head = |[x_m, y_m]: [f64; 2]| Detection { x_m, y_m, height_m: 1.7, score: 1.0 };
        self.tracker.push(self.frames, &heads_m.into_iter().map(head).collect::<Vec<_>>());
        for person in self.tracker.people() {
            let prediction = self.router.predict(self.frames, person);
            self.predictions.entry(person.id).or_default().push(prediction);
        }
        let n_b = self.router.split(self.frames).get(1).copied().unwrap_or(0);
        self.live_n_b.insert(self.frames, n_b as u64);
        self.frames += 1;
        self.conclude();
    }

    /// Ends the input, and gives every row with its final route.
    pub(crate) fn finish(&mut self, site: &Site) -> Vec<Sighting> {
        self.tracker.cut();
        self.conclude();
        let mut found = Vec::new();
        for frame in 0..self.frames {
            found.extend(self.tracker.take_rows(frame).unwrap().iter().map(|row| Sighting {
                route:
                    self.final_routes[&row.id].route.map(|route| site.routes[route].name.clone()),
                ..Sighting::new(frame, Some(row.id), row.position_m)
            }));
        }
        found
    }

    fn conclude(&mut self) {
        for track in self.tracker.take_finished() {
            self.final_routes.insert(track.id, self.router.conclude(&track));
        }
    }
}
