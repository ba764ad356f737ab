//! The picture of a whole run.

use pedway_core::Site;

use crate::canvas::Canvas;
use crate::colour::Colour;
use crate::plan::Plan;
use crate::site::{Heights, route_colour};

const LONG_SIDE_PX: u32 = 960;

/// Where one person walked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trail {
    /// The person's route, as an index into the site's routes.
    pub route: Option<usize>,
    /// The world positions, in the order walked.
    pub points_m: Vec<[f64; 2]>,
}

impl Trail {
    /// Makes a trail with no points yet.
    pub fn new(route: Option<usize>) -> Self {
        Self { route, points_m: Vec::new() }
    }
}

/// Draws `trails` over the height map of one frame. They are coloured by route, or each in the next
/// colour if the site has no routes. `tracks` is the total, of which `trails` may be a sample.
pub fn tracks_picture(
    site: &Site,
    heights: Option<Heights>,
    trails: &[Trail],
    tracks: u64,
) -> Canvas {
    let mut plan = Plan::of_site(site, LONG_SIDE_PX);
    let suffix = if (trails.len() as u64) < tracks { " drawn" } else { "" };
    add_route_keys(&mut plan, site, trails.iter().map(|trail| trail.route), suffix);
    if let Some(heights) = heights {
        plan.draw_heights(heights);
    }
    // Many trails are drawn thin and faint, so that the busiest ways show as the brightest.
    let boldness = (25.0 / trails.len().max(25) as f64).sqrt();
    for (index, trail) in trails.iter().enumerate() {
        let colour =
            if site.routes.is_empty() { Colour::series(index) } else { route_colour(trail.route) };
        let points_px = plan.all_px(&trail.points_m);
        let canvas = plan.canvas();
        canvas.line(&points_px, 1.0 + 1.2 * boldness, colour.faded(0.25 + 0.7 * boldness));
        if let [.., before_px, _, tip_px] | [before_px, tip_px] = points_px[..] {
            canvas.arrowhead(before_px, tip_px, 5.0 + 6.0 * boldness, colour);
        }
    }
    plan.draw_site(site);
    let drawn = match trails.len() as u64 {
        drawn if drawn < tracks => format!("a sample of {drawn} from {tracks} tracks"),
        1 => "1 track".to_owned(),
        drawn => format!("{drawn} tracks"),
    };
    let ground = if heights.is_some() { ", over one frame's height map" } else { "" };
    plan.finish(&site.name, &format!("{drawn}{ground}"))
}

/// Adds a key for each route with its count among `taken`, and one for the area.
pub(crate) fn add_route_keys(
    plan: &mut Plan,
    site: &Site,
    taken: impl Iterator<Item = Option<usize>> + Clone,
    suffix: &str,
) {
    let count = |route| taken.clone().filter(|&taken| taken == route).count();
    for (index, route) in site.routes.iter().enumerate() {
        let name = crate::font::shortened(&route.name, 14.0, 130.0);
        plan.key(Colour::of_route(index), &format!("{name}: {}{suffix}", count(Some(index))));
    }
    if !site.routes.is_empty() && count(None) > 0 {
        plan.key(route_colour(None), &format!("no route: {}{suffix}", count(None)));
    }
    plan.key(Colour::INK, "edge of the area");
}
