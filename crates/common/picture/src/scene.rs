//! The picture of one frame.

use std::collections::{BTreeMap, VecDeque};

use pedway_core::Site;

use crate::canvas::Canvas;
use crate::colour::Colour;
use crate::plan::Plan;
use crate::site::{Heights, route_colour};
use crate::tracks::add_route_keys;

const TRAIL_SECS: f64 = 2.0;

/// A ring this wide goes round a head without hiding it.
const RING_RADIUS_M: f64 = 0.15;

/// One tracked person in one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marker {
    /// The track's id, which is written beside the head.
    pub id: u64,
    /// The head's world x and y.
    pub position_m: [f64; 2],
    /// The person's route, as an index into the site's routes.
    pub route: Option<usize>,
}

/// The people in view and where they have just been, to be drawn frame after frame.
pub struct Scene {
    site: Site,
    empty: Plan,
    people: BTreeMap<u64, (Marker, VecDeque<[f64; 2]>)>,
}

impl Scene {
    /// Makes a scene with nobody in view. The longer side of the floor takes `long_side_px`.
    pub fn new(site: &Site, long_side_px: u32) -> Self {
        Self {
            site: site.clone(),
            empty: Plan::of_site(site, long_side_px),
            people: BTreeMap::new(),
        }
    }

    /// Moves on by one frame, whether or not it will be drawn.
    pub fn advance(&mut self, markers: impl IntoIterator<Item = Marker>) {
        let mut before = std::mem::take(&mut self.people);
        for marker in markers {
            let mut trail = before.remove(&marker.id).map(|(_, trail)| trail).unwrap_or_default();
            if trail.len() as f64 > TRAIL_SECS * self.site.fps {
                trail.pop_front();
            }
            trail.push_back(marker.position_m);
            self.people.insert(marker.id, (marker, trail));
        }
    }

    /// Draws the newest frame over its height map.
    pub fn draw(&self, heights: Heights, caption: &str) -> Canvas {
        let mut plan = self.empty.clone();
        add_route_keys(
            &mut plan,
            &self.site,
            self.people.values().map(|(marker, _)| marker.route),
            "",
        );
        plan.draw_heights(heights);
        plan.draw_site(&self.site);
        let radius_px = (RING_RADIUS_M * plan.px_per_m()).max(3.0);
        let colour_of = |marker: &Marker| match self.site.routes.is_empty() {
            true => Colour::series(marker.id as usize),
            false => route_colour(marker.route),
        };
        for (marker, trail) in self.people.values() {
            let trail_px: Vec<_> = trail.iter().map(|&point_m| plan.px(point_m)).collect();
            let head_px = plan.px(marker.position_m);
            plan.canvas().line(&trail_px, 2.0, colour_of(marker).faded(0.75));
            plan.canvas().ring(head_px, radius_px, 2.0, colour_of(marker));
        }
        for (marker, _) in self.people.values() {
            let [x_px, y_px] = plan.px(marker.position_m);
            let above_px = [x_px, y_px - radius_px - 9.0];
            plan.canvas().label(&marker.id.to_string(), above_px, 13.0, colour_of(marker));
        }
        plan.finish(&self.site.name, caption)
    }
}
