//! Placing the panels of a chart, and drawing their frames.

use super::legend::{ROW_HEIGHT, legend};
use super::panel::{Chart, INK, Layout, Panel, Point};
use super::text::{self, escaped};

const PAGE_WIDTH: f64 = 960.0;
const TILE_WIDTH: f64 = 420.0;

/// The height of a label and the bar under it, in a panel of rows.
const BAR_ROW_HEIGHT: f64 = 36.0;

/// These margins round each panel hold its labels, and are in pixels.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 16.0;
const BELOW: f64 = 48.0;

const TALLEST_MAP: f64 = 540.0;
const TICK_LABEL: &str = r##"font-size="12" fill="#56616e""##;

impl Chart {
    /// A whole SVG document, which can also stand within HTML.
    pub fn svg(&self, title: &str) -> String {
        let width = match self.layout {
            Layout::Half => PAGE_WIDTH / 2.0,
            Layout::Tiles | Layout::MapTiles => TILE_WIDTH * self.panels.len().min(2) as f64,
            _ => PAGE_WIDTH,
        };
        let (columns, size) = self.grid(width);
        let series = self.panels.iter().flat_map(|panel| &panel.series);
        let (mut body, legend_rows) = legend(series, [self.left(), width - 4.0]);

        // Two halves that stand side by side should line up.
        let least_rows = if self.layout == Layout::Half { 2 } else { 0 };
        let top = legend_rows.max(least_rows) as f64 * ROW_HEIGHT + 6.0;
        let above =
            if self.panels.iter().any(|panel| !panel.title.is_empty()) { 32.0 } else { 10.0 };
        let (column_width, row_height) = (width / columns as f64, above + size[1] + BELOW);
        let indent = self.left() + (column_width - self.left() - RIGHT - size[0]) / 2.0;
        for (index, panel) in self.panels.iter().enumerate() {
            let x = (index % columns) as f64 * column_width + indent;
            let y = top + (index / columns) as f64 * row_height + above;
            body +=
                &format!("<g transform=\"translate({x:.0} {y:.0})\">\n{}</g>\n", panel.svg(size));
        }
        let height = top + self.panels.len().div_ceil(columns) as f64 * row_height;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width} {height:.0}\" role=\"img\" font-size=\"13\" fill=\"{INK}\" \
             font-family=\"Helvetica, Arial, sans-serif\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n",
            escaped(title)
        )
    }

    /// The margin on the left of each panel. Rows have no scale there.
    fn left(&self) -> f64 {
        if self.panels.iter().all(|panel| panel.rows.is_some()) { RIGHT } else { LEFT }
    }

    /// The number of columns, and the size in pixels of the data in one panel.
    fn grid(&self, width: f64) -> (usize, Point) {
        let room = |columns: usize| width / columns as f64 - self.left() - RIGHT;
        let count = self.panels.len();
        match self.layout {
            Layout::Half | Layout::SideBySide => (count, [room(count), 280.0]),
            Layout::Stacked => (1, [room(1), 190.0]),
            Layout::Tiles => {
                let rows = self.panels.iter().filter_map(|panel| panel.rows).max();
                let height = rows.map_or(190.0, |rows| rows as f64 * BAR_ROW_HEIGHT);
                (count.min(2), [room(count.min(2)), height])
            }
            Layout::MapTiles => {
                let metres = self.panels[0].extent();
                let scale = (room(count.min(2)) / metres[0]).min(TILE_WIDTH / metres[1]);
                (count.min(2), metres.map(|length| length * scale))
            }
            Layout::Maps => {
                let metres = self.panels[0].extent();
                let columns = if metres[0] > 1.6 * metres[1] { 1 } else { count };
                let tallest = if columns == 1 { TALLEST_MAP / 2.0 } else { TALLEST_MAP };
                let scale = (room(columns) / metres[0]).min(tallest / metres[1]);
                (columns, metres.map(|length| length * scale))
            }
        }
    }
}

impl Panel {
    fn extent(&self) -> Point {
        [self.x.range, self.y.range].map(|[low, high]| high - low)
    }

    fn svg(&self, [width, height]: Point) -> String {
        let place = |[x, y]: Point| [self.x.share(x) * width, (1.0 - self.y.share(y)) * height];
        let (mut grid, mut labels) = (String::new(), String::new());
        let [centred, flush_right] =
            ["middle", "end"].map(|side| format!("text-anchor=\"{side}\""));
        for (value, label) in self.x.ticks(width / 45.0) {
            let x = self.x.share(value) * width;
            grid += &format!("M{x:.1} 0V{height:.1}");
            if x + text::width(&label) / 2.0 <= width + RIGHT {
                labels += &text::element([x, height + 17.0], &centred, &label);
            }
        }
        for (value, label) in
            self.y.ticks(height / 34.0).into_iter().filter(|_| self.rows.is_none())
        {
            let y = (1.0 - self.y.share(value)) * height;
            grid += &format!("M0 {y:.1}H{width:.1}");
            labels += &text::element([-7.0, y + 4.0], &flush_right, &label);
        }
        let marks: String =
            self.series.iter().map(|s| s.mark.svg(s.colour, &place, height)).collect();
        let upright = format!("{centred} transform=\"rotate(-90)\"");
        let size = format!("width=\"{width:.1}\" height=\"{height:.1}\"");
        // An inner <svg> clips with no id, which could clash among the figures of one page.
        [
            format!("<path stroke=\"#e9ecf0\" d=\"{grid}\"/>\n<svg {size}>\n{marks}</svg>\n"),
            format!(
                "<rect {size} fill=\"none\" stroke=\"#aab2bd\"/>\n<g {TICK_LABEL}>\n{labels}</g>\n"
            ),
            text::element([0.0, -9.0], r#"font-weight="bold""#, &self.title),
            text::element([width / 2.0, height + 38.0], &centred, &self.x.label),
            text::element([-height / 2.0, -46.0], &upright, &self.y.label),
        ]
        .concat()
    }
}
