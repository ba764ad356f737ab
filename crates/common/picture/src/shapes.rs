//! The lines and zones at which a site counts, on a plan.

use pedway_core::Site;
use pedway_core::geometry::clipped_to;
use pedway_core::site::{Line, Zone};

use crate::colour::Colour;
use crate::font;
use crate::plan::Plan;

const NAME_PX: f64 = 15.0;
const NAME_ROOM_PX: f64 = 140.0;
const ARROW_PX: f64 = 30.0;

/// Draws and names the lines and zones. They are white, since every colour stands for a route.
pub(crate) fn draw_shapes(plan: &mut Plan, site: &Site) {
    site.zones.iter().for_each(|zone| draw_zone(plan, site, zone));
    site.lines.iter().for_each(|line| draw_line(plan, site, line));
    let notes =
        [(site.lines.len(), "A line's arrow: forward"), (site.zones.len(), "White dashes: a zone")];
    if notes.iter().any(|(count, _)| *count > 0) {
        plan.note("");
    }
    notes.into_iter().filter(|(count, _)| *count > 0).for_each(|(_, note)| plan.note(note));
}

fn draw_zone(plan: &mut Plan, site: &Site, zone: &Zone) {
    let corners_px = plan.all_px(&clipped_to(&zone.polygon, &site.area));
    plan.canvas().polygon(&corners_px, Colour::INK.faded(0.05));
    plan.canvas().dashed_outline(&corners_px, 2.0, Colour::INK);
    // The name goes in the top left corner, as a line often runs through the middle.
    let corner = corners_px.iter().min_by(|a, b| (a[0] + a[1]).total_cmp(&(b[0] + b[1])));
    if let Some(&[x_px, y_px]) = corner {
        draw_name(plan, &zone.name, [x_px + 7.0, y_px + 14.0], [1.0, 0.0]);
    }
}

fn draw_line(plan: &mut Plan, site: &Site, line: &Line) {
    let length_px = |[from, to]: [[f64; 2]; 2]| (to[0] - from[0]).hypot(to[1] - from[1]);
    let inside_px = |ends_m: &[[f64; 2]]| {
        let along =
            |at: &[f64; 2]| (0..2).map(|i| at[i] * (ends_m[1][i] - ends_m[0][i])).sum::<f64>();
        let mut kept_m = clipped_to(ends_m, &site.area);
        kept_m.sort_by(|a, b| along(a).total_cmp(&along(b)));
        Some([plan.px(*kept_m.first()?), plan.px(*kept_m.last()?)])
    };
    let segments_px: Vec<_> = line.points.windows(2).filter_map(inside_px).collect();
    for (width_px, colour) in [(5.0, Colour::PAPER.faded(0.7)), (2.5, Colour::INK)] {
        segments_px.iter().for_each(|ends_px| plan.canvas().line(ends_px, width_px, colour));
    }
    let longest = segments_px.into_iter().max_by(|a, b| length_px(*a).total_cmp(&length_px(*b)));
    let Some([from, to]) = longest.filter(|&ends_px| length_px(ends_px) > 0.0) else { return };
    // Forward is to the line's left, and the canvas has y down.
    let forward = [to[1] - from[1], from[0] - to[0]].map(|px| px / length_px([from, to]));
    let ahead = |px: f64| [0, 1].map(|i| f64::midpoint(from[i], to[i]) + forward[i] * px);
    plan.canvas().line(&[ahead(0.0), ahead(ARROW_PX - 8.0)], 2.5, Colour::INK);
    plan.canvas().arrowhead(ahead(0.0), ahead(ARROW_PX), 13.0, Colour::INK);
    draw_name(plan, &line.name, ahead(ARROW_PX + 6.0), forward);
}

/// Writes `name` next to a point, on the side of the unit vector `towards`, and within the view.
fn draw_name(plan: &mut Plan, name: &str, [x_px, y_px]: [f64; 2], towards: [f64; 2]) {
    let name = font::shortened(name, NAME_PX, NAME_ROOM_PX);
    let half_px = font::width_px(&name, NAME_PX) / 2.0;
    let [left_px, right_px] = plan.view().x.map(|x_m| plan.px([x_m, 0.0])[0]);
    let x_px = (x_px + towards[0] * half_px).min(right_px - half_px).max(left_px + half_px);
    plan.canvas().label(&name, [x_px, y_px + towards[1] * NAME_PX / 2.0], NAME_PX, Colour::INK);
}
