//! One moment as each camera sees it, before and after, with the error at each seam.

use glam::DVec2;
use pedway_core::Site;
use pedway_picture::{Canvas, Colour, Plan};

use super::Calibration;
use crate::coverage::{HEAD_HEIGHT_M, draw_cameras, frame_round};
use crate::view::View;

const LONG_SIDE_PX: u32 = 960;

/// A seam is drawn as good up to the first, and as fair up to the second.
const GRADES: [(f64, Colour, &str); 3] = [
    (0.04, Colour::rgb(0x2fc79b), "seam error under 4 cm"),
    (0.1, Colour::rgb(0xf0e442), "under 10 cm"),
    (f64::INFINITY, Colour::rgb(0xff6b57), "more"),
];

impl Calibration {
    /// The site before and after, side by side.
    pub fn picture(&self) -> Canvas {
        Canvas::side_by_side(&[self.half(0, "Before"), self.half(1, "After")])
    }

    fn half(&self, side: usize, title: &str) -> Canvas {
        let sites = [&self.rough, &self.site];
        let site: &Site = sites[side];
        let cameras = sites.iter().flat_map(|site| &site.cameras);
        let views: Vec<_> = cameras.filter_map(|camera| View::of(camera).ok()).collect();
        let mut plan = Plan::new(frame_round(site.area, &views, HEAD_HEIGHT_M), LONG_SIDE_PX);
        let radius_px = (0.008 * plan.px_per_m()).max(0.6);
        for (camera, points_m) in self.snapshot_m.iter().enumerate() {
            for point_m in points_m.iter().map(|both| both[side]) {
                let at_px = plan.px(point_m.truncate().into());
                plan.canvas().disc(at_px, radius_px, Colour::series(camera).faded(0.8));
            }
        }
        draw_cameras(&mut plan, site, HEAD_HEIGHT_M);
        self.draw_seams(&mut plan, site, side);
        plan.note("Dots: heads and shoulders");
        plan.note("at one moment, in the");
        plan.note("colour of their camera.");
        if side == 1 {
            plan.note("");
            self.unplaced().for_each(|id| plan.key(GRADES[2].1, &format!("not placed: {id}")));
        }
        let errors_m = self.seams.iter().map(|seam| [seam.before_m, seam.after_m][side]);
        let subtitle = errors_m.reduce(f64::max).map_or_else(
            || "no seam was measured".to_owned(),
            |worst_m| format!("the worst seam is {:.1} cm out", worst_m * 100.0),
        );
        plan.finish(&format!("{title}: {}", site.name), &subtitle)
    }

    fn draw_seams(&self, plan: &mut Plan, site: &Site, side: usize) {
        GRADES.iter().for_each(|(_, colour, meaning)| plan.key(*colour, meaning));
        plan.note("");
        for seam in &self.seams {
            let error_m = [seam.before_m, seam.after_m][side];
            let (_, colour, _) =
                GRADES.iter().find(|grade| error_m < grade.0).unwrap_or(&GRADES[2]);
            let [a_m, b_m] =
                seam.cameras.map(|camera| DVec2::from_slice(&site.cameras[camera].position));
            // Off the middle, where two diagonals cross.
            let [from, at, to] =
                [0.15, 0.4, 0.85].map(|share| plan.px(a_m.lerp(b_m, share).into()));
            plan.canvas().line(&[from, to], 1.0, colour.faded(0.5));
            plan.canvas().label(&format!("{:.1}", error_m * 100.0), at, 14.0, *colour);
        }
    }
}
