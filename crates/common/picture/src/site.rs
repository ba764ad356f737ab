//! A site's own features on a plan: what stands on the floor, the area, the routes and the flow.

use pedway_core::{Area, Site};

use crate::colour::Colour;
use crate::plan::Plan;
use crate::shapes::draw_shapes;

/// The height in metres of whatever is at x and y, if anything is.
pub type Heights<'a> = &'a dyn Fn(f64, f64) -> Option<f64>;

/// The ends of the grey scale. Shoulders and heads get most of it.
const SHADED_M: [f64; 2] = [0.0, 2.0];

/// How far a plan of a site looks beyond its area.
const MARGIN_M: f64 = 0.6;

/// No legend has more lines than this besides its routes.
const OTHER_LEGEND_LINES: usize = 10;

pub(crate) fn route_colour(route: Option<usize>) -> Colour {
    route.map_or(Colour::FAINT, Colour::of_route)
}

impl Plan {
    /// An empty plan of a site's area and a little more.
    pub fn of_site(site: &Site, long_side_px: u32) -> Self {
        Self::of_site_in(site, site.area.grown(MARGIN_M), long_side_px)
    }

    /// An empty plan of `view`, with room in its legend for every route of a site.
    pub fn of_site_in(site: &Site, view: Area, long_side_px: u32) -> Self {
        Self::with_legend_of(view, long_side_px, site.routes.len() + OTHER_LEGEND_LINES)
    }

    /// Shades the floor by height, and explains the shades in the legend.
    pub(crate) fn draw_heights(&mut self, heights: Heights) {
        let shade = |share: f64| Colour::FLOOR.mixed(Colour::INK, 0.1 + 0.8 * share.powi(3));
        let [low_m, high_m] = SHADED_M;
        self.paint(|[x_m, y_m]| heights(x_m, y_m).map(|m| shade((m - low_m) / (high_m - low_m))));
        self.note("");
        self.note("height");
        self.colour_bar(shade, [&format!("{low_m}"), &format!("{high_m} m")]);
    }

    /// Draws the route zones, the area's edge, the direction of flow, and the lines and zones,
    /// which it explains in the legend.
    pub fn draw_site(&mut self, site: &Site) {
        for (index, route) in site.routes.iter().enumerate() {
            // Cut to the view first, since a zone may be drawn kilometres too large.
            let zone_m = clip_polygon(&route.zone, self.view().grown(1.0));
            let (zone_px, colour) = (self.all_px(&zone_m), Colour::of_route(index));
            self.canvas().polygon(&zone_px, colour.faded(0.07));
            self.canvas().dashed_outline(&zone_px, 1.0, colour.faded(0.5));
        }
        let area_px = self.corners_px(site.area);
        self.canvas().outline(&area_px, 1.5, Colour::INK.faded(0.8));
        for (index, route) in site.routes.iter().enumerate() {
            if let Some(at_m) = label_position(&route.zone, site, self.view()) {
                let (at_px, name) =
                    (self.px(at_m), crate::font::shortened(&route.name, 20.0, 100.0));
                let half_px = crate::font::width_px(&name, 20.0) / 2.0 + 4.0;
                let [left_px, right_px] = self.view().x.map(|x_m| self.px([x_m, 0.0])[0]);
                let x_px = at_px[0].min(right_px - half_px).max(left_px + half_px);
                self.canvas().label(&name, [x_px, at_px[1]], 20.0, Colour::of_route(index));
            }
        }
        if let Some(flow) = site.flow {
            self.draw_flow(site.area, flow.direction);
        }
        draw_shapes(self, site);
    }

    /// An arrow in the margin above the area.
    fn draw_flow(&mut self, area: Area, [x, y]: [f64; 2]) {
        let middle_m = [f64::midpoint(area.x[0], area.x[1]), area.y[1] + MARGIN_M / 2.0];
        let [x_px, y_px] = self.px(middle_m);
        let reach_px = 16_f64.min(0.4 * MARGIN_M * self.px_per_m()) / x.hypot(y);
        let along = |share: f64| [x_px - 22.0 + share * x * reach_px, y_px - share * y * reach_px];
        self.canvas().line(&[along(-1.0), along(0.6)], 1.5, Colour::FAINT);
        self.canvas().arrowhead(along(-1.0), along(1.0), 9.0, Colour::FAINT);
        self.canvas().label("flow", [x_px + 20.0, y_px], 13.0, Colour::FAINT);
    }
}

/// The middle of the part of a zone that is in view, moved downstream into the margin if the zone
/// reaches there, where no trail covers it.
fn label_position(zone_m: &[[f64; 2]], site: &Site, view: Area) -> Option<[f64; 2]> {
    let (mut margin, area) = (view, site.area);
    match site.flow.map(|flow| flow.direction) {
        Some([x, y]) if x.abs() >= y.abs() && x < 0.0 => margin.x[1] = area.x[0],
        Some([x, y]) if x.abs() >= y.abs() => margin.x[0] = area.x[1],
        Some([_, y]) if y < 0.0 => margin.y[1] = area.y[0],
        Some(_) => margin.y[0] = area.y[1],
        None => {}
    }
    let parts = [margin, view].map(|window| clip_polygon(zone_m, window.grown(-0.01)));
    let corners = parts.into_iter().find(|corners| !corners.is_empty())?;
    Some([0, 1].map(|axis| corners.iter().map(|at| at[axis]).sum::<f64>() / corners.len() as f64))
}

/// Clips a polygon to a rectangle, by the Sutherland-Hodgman algorithm.
fn clip_polygon(corners: &[[f64; 2]], Area { x, y }: Area) -> Vec<[f64; 2]> {
    let sides = [(0, x[0], 1.0), (0, x[1], -1.0), (1, y[0], 1.0), (1, y[1], -1.0)];
    sides.into_iter().fold(corners.to_vec(), |corners, (axis, limit, inwards)| {
        let mut kept = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [from_in, to_in] = [from, to].map(|corner| (corner[axis] - limit) * inwards);
            if from_in >= 0.0 {
                kept.push(*from);
            }
            if (from_in >= 0.0) != (to_in >= 0.0) {
                let share = from_in / (from_in - to_in);
                kept.push([0, 1].map(|i| from[i] + (to[i] - from[i]) * share));
            }
        }
        kept
    })
}
