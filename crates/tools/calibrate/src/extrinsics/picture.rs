//! One moment as each camera sees it, before and after, with the error at each seam.

use glam::DVec2;
use pedway_core::{Area, Site};
use pedway_picture::{Canvas, Colour, Plan};
use pedway_watch::view::View;

use super::report::Calibration;
use crate::coverage::{draw_cameras, frame_round};
use crate::headroom::HEAD_HEIGHT_M;

const LONG_SIDE_PX: u32 = 960;
/// The snapshot is drawn in squares about as wide as its points are apart.
const SQUARE_M: f64 = 0.02;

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
        let frame = frame_round(site.area, &views, HEAD_HEIGHT_M);
        let mut plan = Plan::new(frame, LONG_SIDE_PX);
        self.draw_snapshot(&mut plan, frame, side);
        draw_cameras(&mut plan, site, HEAD_HEIGHT_M);
        self.draw_seams(&mut plan, site, side);
        plan.note("Heads and shoulders");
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

    /// Squares that several cameras see take the mean of their colours.
    fn draw_snapshot(&self, plan: &mut Plan, frame: Area, side: usize) {
        let square_m = SQUARE_M.max(1.0 / plan.px_per_m());
        let [columns, rows] = frame.size_m().map(|side_m| (side_m / square_m) as usize + 1);
        let square_of = |[x_m, y_m]: [f64; 2]| {
            let [column, row] =
                [x_m - frame.x[0], y_m - frame.y[0]].map(|m| (m / square_m) as usize);
            frame.contains(x_m, y_m).then_some(row * columns + column)
        };
        let mut squares: Vec<Option<Colour>> = vec![None; columns * rows];
        for (camera, points_m) in self.snapshot_m.iter().enumerate() {
            let colour = Colour::series(camera);
            for at in points_m.iter().filter_map(|both| square_of(both[side].truncate().into())) {
                squares[at] = Some(squares[at].map_or(colour, |other| other.mixed(colour, 0.5)));
            }
        }
        plan.paint(|point_m| Some(Colour::FLOOR.mixed(squares[square_of(point_m)?]?, 0.75)));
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
