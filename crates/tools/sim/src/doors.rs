//! Where people come and go at a site that is not one-way.

use glam::DVec2;
use pedway_core::geometry::{clipped_to, distance_m, sides};
use pedway_core::{Area, Site};

use crate::layout::polygon_contains;

/// A zone may stop short of the area's edge, or start past it. These are the distances outside the
/// edge at which one is looked for, in order.
const PROBES_M: [f64; 5] = [-0.05, 0.15, -0.2, 0.35, -0.35];
/// Points along each side of the area that are probed.
const SIDE_SAMPLES: usize = 1000;
/// Points along each side of a zone's bounds that are tried as its middle.
const FLOOR_SAMPLES: usize = 21;
/// Two people can just pass each other in this width, so no door is taken to be narrower.
const MIN_WIDTH_M: f64 = 0.9;
/// A zone that takes this much of an end of the area leads out of that end, whatever else it holds.
const END_DOOR_M: f64 = 1.5;

/// A stretch of the area's edge, or a round patch of its floor such as the head of a stair.
#[derive(Clone, Copy)]
pub(crate) struct Door {
    pub(crate) middle: DVec2,
    /// The unit vector out of the area, or zero in mid-floor.
    pub(crate) outward: DVec2,
    pub(crate) half_width_m: f64,
}

/// The axis along which most people are taken to walk: the flow's, or else the area's longer one.
pub(crate) fn length_axis(site: &Site) -> usize {
    let [x, y] = site.flow.map_or(site.area.size_m(), |flow| flow.direction);
    usize::from(y.abs() > x.abs())
}

impl Door {
    /// A door for each route that has one. The ends of the area make the number up to two.
    pub(crate) fn all_of(site: &Site) -> Vec<Self> {
        let routes = 0..site.routes.len();
        let doors: Vec<_> = routes.filter_map(|route| Self::of_route(site, route)).collect();
        let along = DVec2::AXES[length_axis(site)];
        let end = |outward| Self::whole_side(site.area, outward);
        match doors[..] {
            [] => vec![end(-along), end(along)],
            [only] if only.is_in_mid_floor() => vec![only, end(-along), end(along)],
            [only] => vec![only, end(-only.outward)],
            _ => doors,
        }
    }

    /// The door of the site's `route`-th route, unless its zone holds no part of the area or its edge.
    pub(crate) fn of_route(site: &Site, route: usize) -> Option<Self> {
        let on_side = |outward: DVec2| {
            let side = Self::whole_side(site.area, outward);
            let door = side.stretch_of(site, route)?;
            let is_wide = door.half_width_m >= (END_DOOR_M / 2.0).min(0.45 * side.half_width_m);
            let rank = (is_wide && outward[length_axis(site)] != 0.0, door.half_width_m);
            Some((rank, door.widened_within(&side)))
        };
        let doors =
            [DVec2::NEG_X, DVec2::X, DVec2::NEG_Y, DVec2::Y].into_iter().filter_map(on_side);
        let best = doors.reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.map(|(_, door)| door).or_else(|| Self::in_mid_floor(site, route))
    }

    pub(crate) fn is_in_mid_floor(&self) -> bool {
        self.outward == DVec2::ZERO
    }

    fn whole_side(area: Area, outward: DVec2) -> Self {
        let half = DVec2::from(area.size_m()) / 2.0;
        let middle = DVec2::new(area.x[0], area.y[0]) + half + half * outward;
        Self { middle, outward, half_width_m: half.dot(outward.perp().abs()) }
    }

    /// The longest part of this side that belongs to a route.
    fn stretch_of(&self, site: &Site, route: usize) -> Option<Self> {
        let step_m = 2.0 * self.half_width_m / SIDE_SAMPLES as f64;
        let at =
            |steps: f64| self.middle + self.outward.perp() * (steps * step_m - self.half_width_m);
        let is_routes = |&sample: &usize| {
            let probes = PROBES_M.map(|out_m| at(sample as f64 + 0.5) + self.outward * out_m);
            probes.iter().any(|&probe| polygon_contains(&site.routes[route].zone, probe))
                && probes.into_iter().find_map(|probe| route_holding(site, probe)) == Some(route)
        };
        let samples: Vec<_> = (0..SIDE_SAMPLES).filter(is_routes).collect();
        let run = samples.chunk_by(|a, b| a + 1 == *b).max_by_key(|run| run.len())?;
        let half_steps = run.len() as f64 / 2.0;
        let middle = at(run[0] as f64 + half_steps);
        Some(Self { middle, half_width_m: half_steps * step_m, ..*self })
    }

    fn widened_within(self, side: &Self) -> Self {
        let half_width_m = self.half_width_m.max(MIN_WIDTH_M / 2.0).min(side.half_width_m);
        let offset = (self.middle - side.middle).clamp_length_max(side.half_width_m - half_width_m);
        Self { middle: side.middle + offset, half_width_m, ..self }
    }

    /// The largest circle in the part of a route's zone that is in the area.
    fn in_mid_floor(site: &Site, route: usize) -> Option<Self> {
        let zone = clipped_to(&site.routes[route].zone, &site.area);
        let bounds = zone.iter().fold(Area::of_point(*zone.first()?), |all, &at| all.including(at));
        let at = |sample: usize| {
            let cell = DVec2::new((sample % FLOOR_SAMPLES) as f64, (sample / FLOOR_SAMPLES) as f64);
            let share = (cell + 0.5) / FLOOR_SAMPLES as f64;
            DVec2::new(bounds.x[0], bounds.y[0]) + share * DVec2::from(bounds.size_m())
        };
        let spots = (0..FLOOR_SAMPLES.pow(2)).map(at);
        let circles =
            spots.filter(|&spot| route_holding(site, spot) == Some(route)).map(|middle| {
                let half_width_m = distance_m(sides(&zone), middle.into());
                Self { middle, outward: DVec2::ZERO, half_width_m }
            });
        circles.max_by(|a, b| a.half_width_m.total_cmp(&b.half_width_m))
    }
}

fn route_holding(site: &Site, point: DVec2) -> Option<usize> {
    site.routes.iter().position(|route| polygon_contains(&route.zone, point))
}
