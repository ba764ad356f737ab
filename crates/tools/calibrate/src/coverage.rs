//! Where in its area a site sees heads, and where it does not.

use std::fmt;

use glam::DVec3;
use pedway_core::{Area, MissingIntrinsics, Site};
use pedway_picture::{Canvas, Colour, Plan};
use pedway_watch::view::{MAX_RANGE_M, View, bounds_of, overlaps};

use crate::headroom::{HEAD_HEIGHT_M, lack_of_room};

/// Neighbours that share less than this cannot both see the middle of a head.
const MIN_OVERLAP_M: f64 = 0.2;

const LONG_SIDE_PX: u32 = 960;
/// Points along each side of the area at which the cameras are counted.
const SAMPLES: usize = 400;

const GAP: Colour = Colour::rgb(0xd6453d);
const ONCE: Colour = Colour::rgb(0x27344a);
const TWICE: Colour = Colour::rgb(0x466187);

/// What the cameras see at head height. It prints as a line or two.
pub struct Coverage<'a> {
    site: &'a Site,
    views: Vec<View>,
    bounds: Vec<Area>,
}

impl<'a> Coverage<'a> {
    /// Works out what the cameras of `site` see. Fails if one has no intrinsics.
    pub fn of(site: &'a Site) -> Result<Self, MissingIntrinsics> {
        let views: Vec<_> = site.cameras.iter().map(View::of).collect::<Result<_, _>>()?;
        // Distortion bulges a little between the points of an outline.
        let bounds = views.iter().map(|view| view.bounds(HEAD_HEIGHT_M).grown(0.02)).collect();
        Ok(Self { site, views, bounds })
    }

    /// The shares of the area that no camera sees, and that two or more do.
    pub fn shares(&self) -> [f64; 2] {
        let (area, size_m) = (self.site.area, self.site.area.size_m());
        let along =
            |axis: usize, index: usize| (index as f64 + 0.5) / SAMPLES as f64 * size_m[axis];
        let mut counts = [0; 3];
        for at in 0..SAMPLES * SAMPLES {
            let point_m = [area.x[0] + along(0, at % SAMPLES), area.y[0] + along(1, at / SAMPLES)];
            counts[self.cameras_over(point_m)] += 1;
        }
        [counts[0], counts[2]].map(|count| f64::from(count) / (SAMPLES * SAMPLES) as f64)
    }

    /// Says why people would be missed although they are seen, and the remedies: a head does not
    /// fit in a view or in the area, or a walker is gone before their track is confirmed.
    pub fn warning(&self) -> Option<String> {
        lack_of_room(self.site, &self.views)
    }

    /// A plan with each camera's view, the gaps, and the site's routes, lines and zones.
    pub fn picture(&self) -> Canvas {
        let site = self.site;
        let frame = frame_round(site.area, &self.views, HEAD_HEIGHT_M);
        let mut plan = Plan::of_site_in(site, frame, LONG_SIDE_PX);
        plan.paint(|[x_m, y_m]| match self.cameras_over([x_m, y_m]) {
            0 => site.area.contains(x_m, y_m).then_some(GAP),
            1 => Some(ONCE),
            _ => Some(TWICE),
        });
        draw_cameras(&mut plan, site, HEAD_HEIGHT_M);
        let keys = [
            (ONCE, "seen by one camera"),
            (TWICE, "seen by two or more"),
            (GAP, "gap in the area"),
            (Colour::INK, "edge of the area"),
        ];
        keys.into_iter().for_each(|(colour, meaning)| plan.key(colour, meaning));
        for (index, route) in site.routes.iter().enumerate() {
            plan.key(Colour::of_route(index), &format!("zone of route {}", route.name));
        }
        plan.draw_site(site);
        plan.note("");
        let arrows = match site.lines.is_empty() {
            true => ["Arrows point to the top", "of each image."],
            false => ["A camera's arrow: the", "top of its image"],
        };
        arrows.into_iter().for_each(|line| plan.note(line));
        plan.finish(&site.name, &format!("coverage {HEAD_HEIGHT_M} m above the floor"))
    }

    /// Counts the cameras that see a head at this place, up to two.
    fn cameras_over(&self, [x_m, y_m]: [f64; 2]) -> usize {
        let top_m = DVec3::new(x_m, y_m, HEAD_HEIGHT_M);
        let near =
            self.views.iter().zip(&self.bounds).filter(|(_, bounds)| bounds.contains(x_m, y_m));
        near.filter(|(view, _)| view.shows(top_m, 0.0)).take(2).count()
    }

    fn isolated_cameras(&self) -> Vec<&str> {
        let mut is_alone = vec![self.views.len() > 1; self.views.len()];
        for (cameras, shared) in overlaps(&self.bounds) {
            if shared.size_m().iter().all(|&side_m| side_m >= MIN_OVERLAP_M) {
                cameras.into_iter().for_each(|camera| is_alone[camera] = false);
            }
        }
        let cameras = self.site.cameras.iter().zip(is_alone);
        cameras.filter_map(|(camera, is_alone)| is_alone.then_some(camera.id.as_str())).collect()
    }
}

impl fmt::Display for Coverage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([gaps, twice], [x_m, y_m]) = (self.shares(), self.site.area.size_m());
        write!(f, "of the {x_m:.2} x {y_m:.2} m area, at a head height of {HEAD_HEIGHT_M} m, ")?;
        write!(f, "{:.1}% is seen, and {:.0}% twice", 100.0 * (1.0 - gaps), 100.0 * twice)?;
        if gaps > 0.0 {
            let is_too_high = |view: &View| view.pose.position_m.z - HEAD_HEIGHT_M >= MAX_RANGE_M;
            let remedy = match self.views.iter().any(is_too_high) {
                true => format!("hang the cameras within {MAX_RANGE_M} m of the heads"),
                false => "hang the cameras higher or closer, or shrink the area".to_owned(),
            };
            write!(f, "\ngaps: {:.2} m²; {remedy}", gaps * x_m * y_m)?;
        }
        match &self.isolated_cameras()[..] {
            [] => Ok(()),
            ids => write!(
                f,
                "\ntoo little overlap with any neighbour to calibrate well: {}",
                ids.join(", ")
            ),
        }
    }
}

/// A frame for a plan that shows the area and the views.
pub(crate) fn frame_round(area: Area, views: &[View], height_m: f64) -> Area {
    let Area { x, y } = area.grown(0.45);
    let outlines = views.iter().flat_map(|view| view.outline(height_m));
    bounds_of(outlines.chain([[x[0], y[0]], [x[1], y[1]]])).grown(0.15)
}

/// Each camera's name, the edge of its view, and an arrow to the top of its image.
pub(crate) fn draw_cameras(plan: &mut Plan, site: &Site, height_m: f64) {
    let text_px = (0.16 * plan.px_per_m()).clamp(8.0, 15.0);
    for (index, camera) in site.cameras.iter().enumerate() {
        let Ok(view) = View::of(camera) else { continue };
        let (colour, outline_px) = (Colour::series(index), plan.all_px(&view.outline(height_m)));
        let [x_px, y_px] = plan.px(view.pose.position_m.truncate().into());
        let up = -view.pose.world_from_camera.y_axis.truncate().normalize_or_zero() * 1.4 * text_px;
        let tip_px = [x_px + up.x, y_px - up.y];
        let canvas = plan.canvas();
        canvas.outline(&outline_px, 1.0, colour.faded(0.55));
        canvas.disc([x_px, y_px], text_px / 4.0, colour);
        canvas.line(&[[x_px, y_px], tip_px], 1.5, colour);
        canvas.arrowhead([x_px, y_px], tip_px, text_px / 2.0, colour);
        let below = if up.y < -text_px / 2.0 { -1.0 } else { 1.0 };
        canvas.label(&camera.id, [x_px, y_px + below * 1.1 * text_px], text_px, colour);
    }
}
