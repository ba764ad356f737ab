//! A floor plan: a title, a view of the floor with axes in metres, and a legend beside it.

use pedway_core::Area;

use crate::canvas::{Align, Canvas};
use crate::colour::Colour;
use crate::font;
use crate::ticks::decimal_ticks;

const LEFT_PX: f64 = 72.0;
const TOP_PX: f64 = 84.0;
const BOTTOM_PX: f64 = 56.0;
const LEGEND_GAP_PX: f64 = 28.0;
const LEGEND_WIDTH_PX: f64 = 220.0;
const LEGEND_LINE_PX: f64 = 24.0;
/// This leaves room for a legend, however flat the view.
const MIN_BODY_HEIGHT_PX: f64 = 360.0;

const TITLE_PX: f64 = 22.0;
const TEXT_PX: f64 = 14.0;
const TICK_TEXT_PX: f64 = 12.0;

/// A picture of part of the floor, with x to the right and y up.
#[derive(Clone)]
pub struct Plan {
    canvas: Canvas,
    view: Area,
    px_per_m: f64,
    /// Where the next line of the legend goes.
    legend_y_px: f64,
    legend: Vec<(f64, LegendEntry)>,
}

#[derive(Clone)]
enum LegendEntry {
    Key(Colour, String),
    Note(String),
    ColourBar { colours: Vec<Colour>, ends: [String; 2] },
}

impl Plan {
    /// Makes an empty floor, with the longer side of `view` taking `long_side_px`.
    pub fn new(view: Area, long_side_px: u32) -> Self {
        Self::with_legend_of(view, long_side_px, 0)
    }

    /// As [`Self::new`], but tall enough for a legend of this many lines.
    pub(crate) fn with_legend_of(view: Area, long_side_px: u32, lines: usize) -> Self {
        let least_px = MIN_BODY_HEIGHT_PX.max(lines as f64 * LEGEND_LINE_PX);
        let [width_m, height_m] = view.size_m();
        let px_per_m = f64::from(long_side_px) / width_m.max(height_m);
        let width_px = LEFT_PX + width_m * px_per_m + LEGEND_GAP_PX + LEGEND_WIDTH_PX;
        let height_px = TOP_PX + (height_m * px_per_m).max(least_px) + BOTTOM_PX;
        // Video encoders want even sides.
        let [width_px, height_px] = [width_px, height_px].map(|px| (px as u32).next_multiple_of(2));
        let canvas = Canvas::new(width_px, height_px);
        let mut plan =
            Self { canvas, view, px_per_m, legend_y_px: TOP_PX + 8.0, legend: Vec::new() };
        plan.paint(|_| Some(Colour::FLOOR));
        plan.draw_axes();
        plan.canvas.clip_to(&plan.corners_px(view));
        plan
    }

    /// Where a point of the floor lies on the canvas.
    pub fn px(&self, [x_m, y_m]: [f64; 2]) -> [f64; 2] {
        [
            LEFT_PX + (x_m - self.view.x[0]) * self.px_per_m,
            TOP_PX + (self.view.y[1] - y_m) * self.px_per_m,
        ]
    }

    /// Where each of several points of the floor lies on the canvas.
    pub fn all_px(&self, points_m: &[[f64; 2]]) -> Vec<[f64; 2]> {
        points_m.iter().map(|&point_m| self.px(point_m)).collect()
    }

    /// The scale of the view, in pixels to a metre.
    pub fn px_per_m(&self) -> f64 {
        self.px_per_m
    }

    /// The canvas, for drawing on the floor. Whatever falls outside the view is cut off.
    pub fn canvas(&mut self) -> &mut Canvas {
        &mut self.canvas
    }

    /// Covers each point of the floor for which `colour_at` gives a colour.
    pub fn paint(&mut self, colour_at: impl Fn([f64; 2]) -> Option<Colour>) {
        let Self { view, px_per_m, .. } = *self;
        let size_px = view.size_m().map(|side_m| (side_m * px_per_m).round() as usize);
        self.canvas.paint([LEFT_PX as usize, TOP_PX as usize], size_px, |[x_px, y_px]| {
            let x_m = view.x[0] + (x_px - LEFT_PX) / px_per_m;
            colour_at([x_m, view.y[1] - (y_px - TOP_PX) / px_per_m])
        });
    }

    /// Adds a swatch and its meaning to the legend.
    pub fn key(&mut self, colour: Colour, meaning: &str) {
        self.add_entry(LegendEntry::Key(colour, meaning.to_owned()), 1.0);
    }

    /// Adds a line of text to the legend; an empty one leaves a space.
    pub fn note(&mut self, text: &str) {
        self.add_entry(LegendEntry::Note(text.to_owned()), if text.is_empty() { 0.6 } else { 1.0 });
    }

    /// Adds a colour bar to the legend, with `colour_at` running from 0 to 1 between `ends`.
    pub(crate) fn colour_bar(&mut self, colour_at: impl Fn(f64) -> Colour, ends: [&str; 2]) {
        let colours = (0..=160).map(|step| colour_at(f64::from(step) / 160.0)).collect();
        self.add_entry(LegendEntry::ColourBar { colours, ends: ends.map(str::to_owned) }, 1.8);
    }

    /// The finished picture, under two lines of heading.
    pub fn finish(mut self, title: &str, subtitle: &str) -> Canvas {
        self.canvas.clip_to(&[]);
        let room_px = f64::from(self.canvas.size_px()[0]) - LEFT_PX - 16.0;
        let heading =
            [(title, 30.0, TITLE_PX, Colour::INK), (subtitle, 58.0, TEXT_PX, Colour::FAINT)];
        for (text, y_px, size_px, colour) in heading {
            let text = font::shortened(text, size_px, room_px);
            self.canvas.text(&text, [LEFT_PX, y_px], size_px, Align::Left, colour);
        }
        for (y_px, entry) in std::mem::take(&mut self.legend) {
            self.draw_entry(y_px, &entry);
        }
        self.canvas
    }

    pub(crate) fn view(&self) -> Area {
        self.view
    }

    pub(crate) fn corners_px(&self, Area { x, y }: Area) -> Vec<[f64; 2]> {
        self.all_px(&[[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]])
    }

    fn add_entry(&mut self, entry: LegendEntry, lines: f64) {
        self.legend.push((self.legend_y_px, entry));
        self.legend_y_px += lines * LEGEND_LINE_PX;
    }

    fn draw_entry(&mut self, y_px: f64, entry: &LegendEntry) {
        let x_px = self.px([self.view.x[1], 0.0])[0].round() + LEGEND_GAP_PX;
        let mut write = |text: &str, indent_px: f64, colour| {
            let text = font::shortened(text, TEXT_PX, LEGEND_WIDTH_PX - indent_px - 8.0);
            self.canvas.text(&text, [x_px + indent_px, y_px], TEXT_PX, Align::Left, colour);
        };
        match entry {
            LegendEntry::Note(text) => write(text, 0.0, Colour::FAINT),
            LegendEntry::Key(colour, meaning) => {
                write(meaning, 30.0, Colour::INK);
                self.canvas.line(&[[x_px + 2.0, y_px], [x_px + 18.0, y_px]], 4.0, *colour);
            }
            LegendEntry::ColourBar { colours, ends: [low, high] } => {
                let corner = [x_px as usize, y_px as usize - 6];
                self.canvas.paint(corner, [colours.len(), 12], |[at_px, _]| {
                    colours.get((at_px - x_px) as usize).copied()
                });
                let right_px = x_px + colours.len() as f64;
                for (text, x_px, align) in
                    [(low, x_px, Align::Left), (high, right_px, Align::Right)]
                {
                    self.canvas.text(text, [x_px, y_px + 18.0], TICK_TEXT_PX, align, Colour::FAINT);
                }
            }
        }
    }

    fn draw_axes(&mut self) {
        let Area { x, y } = self.view;
        let [left_px, bottom_px] = self.px([x[0], y[0]]);
        let longest_label_px =
            font::width_px(&format!("{:.1}", -x[0].abs().max(x[1])), TICK_TEXT_PX);
        let least_step_m = (longest_label_px + 24.0).max(60.0) / self.px_per_m;
        for (x_m, text) in decimal_ticks(x, least_step_m, 0.0) {
            let x_px = self.px([x_m, 0.0])[0];
            self.tick([x_px, bottom_px], [0.0, 1.0], &text, Align::Centre);
        }
        for (y_m, text) in decimal_ticks(y, least_step_m, 0.0) {
            let y_px = self.px([0.0, y_m])[1];
            self.tick([left_px, y_px], [-1.0, 0.0], &text, Align::Right);
        }
        let middle_px = self.px([f64::midpoint(x[0], x[1]), 0.0])[0];
        let names = [
            ("x (m)", [middle_px, bottom_px + 38.0], Align::Centre),
            ("y (m)", [left_px - 10.0, TOP_PX - 12.0], Align::Right),
        ];
        for (name, at_px, align) in names {
            self.canvas.text(name, at_px, TICK_TEXT_PX, align, Colour::FAINT);
        }
    }

    fn tick(&mut self, at_px: [f64; 2], outwards: [f64; 2], text: &str, align: Align) {
        let out = |px: f64| [at_px[0] + outwards[0] * px, at_px[1] + outwards[1] * px];
        self.canvas.line(&[at_px, out(5.0)], 1.0, Colour::FAINT);
        let text_px = out(if align == Align::Centre { 17.0 } else { 10.0 });
        self.canvas.text(text, text_px, TICK_TEXT_PX, align, Colour::FAINT);
    }
}
