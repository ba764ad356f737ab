//! Which routes simulated people can take, and which they took.

use std::collections::BTreeMap;

use glam::DVec2;
use pedway_core::Site;
use pedway_core::geometry::{distance_m, sides};
use pedway_core::site::Route;
use pedway_route::is_one_way;

use crate::Motion;
use crate::doors::Door;
use crate::layout::{Walkway, polygon_contains};

/// The routes that a generated crowd cannot take. At a one-way site their zones do not reach the
/// downstream side; at any other they are away from the area, or under an earlier route's.
pub fn routes_out_of_reach(site: &Site) -> Vec<&str> {
    let walkway = is_one_way(site).then(|| Walkway::of(site));
    let cut_off = site.routes.iter().enumerate().filter(|(index, route)| match &walkway {
        Some(walkway) => walkway.exit_of(&route.zone).is_none(),
        None => Door::of_route(site, *index).is_none(),
    });
    cut_off.map(|(_, route)| route.name.as_str()).collect()
}

/// Each person's route, as an index into the site's: the one by which they leave the area, or at
/// a one-way site the one at the downstream end of their way through it.
/// People still inside after `frames` are followed until they leave.
pub fn true_routes(site: &Site, mut motion: impl Motion, frames: u64) -> BTreeMap<u64, usize> {
    /// Enough to cross the longest area, and a bound on someone who never leaves.
    const MAX_FOLLOW_SECS: f64 = 1800.0;
    /// Someone who has only strayed over the edge is back by then.
    const GONE_SECS: f64 = 10.0;
    let frames_in = |secs: f64| (secs * site.fps).ceil() as u64;
    let mut last_inside = frames;
    let mut ends: BTreeMap<u64, [DVec2; 2]> = BTreeMap::new();
    for frame in 0..frames.saturating_add(frames_in(MAX_FOLLOW_SECS)) {
        let is_followed = frame.saturating_sub(last_inside) <= frames_in(GONE_SECS);
        let Some(walkers) = motion.step().filter(|_| is_followed) else { break };
        for walker in walkers {
            let here = DVec2::from(walker.position_m);
            if site.area.contains(here.x, here.y)
                && (frame < frames || ends.contains_key(&walker.id))
            {
                ends.entry(walker.id).or_insert([here; 2])[1] = here;
                last_inside = last_inside.max(frame);
            }
        }
    }
    let flow = site.flow.filter(|_| is_one_way(site)).map(|flow| DVec2::from(flow.direction));
    let holding = |end| site.routes.iter().position(|route| polygon_contains(&route.zone, end));
    let route_of = |[first, last]: [DVec2; 2]| match flow {
        Some(flow) => holding(if (last - first).dot(flow) < 0.0 { first } else { last }),
        None => holding(last).or_else(|| route_within_reach(site, last)),
    };
    ends.into_iter().filter_map(|(id, ends)| Some((id, route_of(ends)?))).collect()
}

/// The nearest route, since the zone of a door may be drawn just past the area's edge.
fn route_within_reach(site: &Site, point: DVec2) -> Option<usize> {
    let gaps_m = site.routes.iter().map(|route| distance_m(sides(&route.zone), point.into()));
    let (route, gap_m) = gaps_m.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (gap_m <= Route::REACH_M).then_some(route)
}
