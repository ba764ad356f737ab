//! One person's way from door to door: in through one, across the floor, and out through another.

use glam::DVec2;
use pedway_core::Area;

use super::arrivals::SPAWN_MARGIN_M;
use crate::doors::Door;

/// A head comes no nearer than this to a wall or a doorpost.
const WALL_M: f64 = 0.15;
/// A doorway reaches this far into the area.
const THRESHOLD_M: f64 = 0.4;

/// Where someone means to go, and how far they have come.
#[derive(Clone, Copy)]
pub(super) struct Itinerary {
    origin: Door,
    destination: Door,
    /// The point of the destination that they aim for.
    exit: DVec2,
    leg: Leg,
}

#[derive(Clone, Copy)]
enum Leg {
    Entering,
    Crossing,
    Leaving,
}

impl Itinerary {
    pub(super) fn new(origin: Door, destination: Door, exit: DVec2) -> Self {
        let leg = if origin.is_in_mid_floor() { Leg::Crossing } else { Leg::Entering };
        Self { origin, destination, exit, leg }
    }

    /// The unit vector along which someone at `position` wants to walk.
    pub(super) fn heading(&self, position: DVec2) -> DVec2 {
        let outward = self.destination.outward;
        match self.leg {
            Leg::Entering => -self.origin.outward,
            Leg::Leaving => outward,
            Leg::Crossing => {
                // From the side, a door is approached in a curve, and not along the wall.
                let aside_m = (self.exit - position).dot(outward.perp()).abs();
                let goal = self.exit - outward * (0.5 * aside_m).min(1.2);
                (goal - position).normalize_or_zero()
            }
        }
    }

    /// The least and the greatest corner of the rectangle that they must stay in for now.
    pub(super) fn room(&self, area: Area) -> [DVec2; 2] {
        match self.leg {
            Leg::Entering => doorway(&self.origin),
            Leg::Leaving => doorway(&self.destination),
            Leg::Crossing => floor(area),
        }
    }

    /// Moves on to the next leg if `position` is in its room. Returns whether the trip goes on.
    pub(super) fn progress(&mut self, position: DVec2, area: Area) -> bool {
        let is_in = |[low, high]: [DVec2; 2]| position.clamp(low, high) == position;
        let out_of_m = |door: &Door| (position - door.middle).dot(door.outward);
        let destination = self.destination;
        match self.leg {
            Leg::Entering if is_in(floor(area)) || out_of_m(&self.origin) < -THRESHOLD_M => {
                self.leg = Leg::Crossing;
            }
            Leg::Entering => {}
            Leg::Crossing if destination.is_in_mid_floor() => {
                let near_m = (0.6 * destination.half_width_m).max(0.2);
                return position.distance(destination.middle) > near_m;
            }
            Leg::Crossing => {
                if is_in(doorway(&destination)) && out_of_m(&destination) > -THRESHOLD_M {
                    self.leg = Leg::Leaving;
                }
            }
            Leg::Leaving => return out_of_m(&destination) < SPAWN_MARGIN_M,
        }
        true
    }
}

fn floor(area: Area) -> [DVec2; 2] {
    let inset = (DVec2::from(area.size_m()) / 4.0).min(DVec2::splat(WALL_M));
    [DVec2::new(area.x[0], area.y[0]) + inset, DVec2::new(area.x[1], area.y[1]) - inset]
}

/// The passage through a door, which is longer than anyone walks in it.
fn doorway(door: &Door) -> [DVec2; 2] {
    let aside_m = (door.half_width_m - WALL_M).max(door.half_width_m / 2.0);
    let half = door.outward.abs() * 2.0 * SPAWN_MARGIN_M + door.outward.perp().abs() * aside_m;
    [door.middle - half, door.middle + half]
}
