//! What a chart holds: panels, each with its axes and series of marks.

use super::axis::Axis;

/// An x and a y, in the units of the axes.
pub type Point = [f64; 2];
/// A colour as CSS spells it.
pub type Colour = &'static str;

/// The colour of text.
pub const INK: Colour = "#1d2733";
/// The colour of what stays in the background.
pub const GREY: Colour = "#8a94a0";

/// Something drawn in a panel.
#[derive(Clone, Debug)]
pub enum Mark {
    /// Lines, each through its points.
    Lines(Vec<Vec<Point>>),
    /// A dashed line through its points.
    Dashes(Vec<Point>),
    /// Thin lines with an arrowhead halfway.
    Arrows(Vec<Vec<Point>>),
    /// A dot at each point.
    Dots(Vec<Point>),
    /// A triangle at each point.
    Triangles(Vec<Point>),
    /// Error bars, each as x and the least and greatest y.
    Whiskers(Vec<[f64; 3]>),
    /// Pale rectangles, by opposite corners.
    Boxes(Vec<[Point; 2]>),
    /// Rectangles shaded by a share, on a logarithmic scale between the two given.
    Heat(Vec<([Point; 2], f64)>, [f64; 2]),
    /// Solid rectangles, by opposite corners.
    Bars(Vec<[Point; 2]>),
    /// Rectangles shaded by a value, on a linear scale from zero to the one given.
    Shades(Vec<([Point; 2], f64)>, f64),
    /// Texts, each beginning just after its point.
    Labels(Vec<(Point, String)>),
    /// A vertical line at this x.
    VerticalLine(f64),
}

impl Mark {
    /// One line through `points`.
    pub fn line(points: impl IntoIterator<Item = Point>) -> Self {
        Self::Lines(vec![points.into_iter().collect()])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(crate) mark: Mark,
    pub(crate) colour: Colour,
    pub(crate) label: String,
}

/// One pair of axes, and what is drawn between them.
#[derive(Clone, Debug)]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    /// The number of rows, if the panel has those in place of a scale along y.
    pub(crate) rows: Option<usize>,
}

impl Panel {
    /// An empty panel. Its `title` may be empty too.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new(), rows: None }
    }

    /// A panel with a labelled row for each of `labels`, from the top down.
    pub fn of_rows(title: impl Into<String>, x: Axis, labels: Vec<String>) -> Self {
        let (rows, left) = (labels.len(), x.range[0]);
        let y = Axis::between("", [-(rows as f64), 0.0]);
        let mut panel = Self { rows: Some(rows), ..Self::new(title, x, y) };
        let placed =
            labels.into_iter().zip(0..).map(|(it, row)| ([left, -0.42 - f64::from(row)], it));
        panel.add(Mark::Labels(placed.collect()), INK, "");
        panel
    }

    /// The corners of a bar under the label of `row`, in a panel of rows.
    pub fn bar_in_row(row: usize, [from, to]: [f64; 2]) -> [Point; 2] {
        [[from, -0.88 - row as f64], [to, -0.54 - row as f64]]
    }

    /// Draws `mark` over the earlier ones. With an empty `label` it is left out of the legend.
    pub fn add(&mut self, mark: Mark, colour: Colour, label: impl Into<String>) {
        self.series.push(Series { mark, colour, label: label.into() });
    }
}

/// How a chart's panels are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One panel, half as wide as the page.
    Half,
    /// The panels share the width of the page.
    SideBySide,
    /// Each panel is as wide as the page.
    Stacked,
    /// A metre is as long along x as along y.
    Maps,
    /// Two panels to a row, each narrow enough to be read on a phone.
    Tiles,
    /// As [`Self::Tiles`], with a metre as long along x as along y.
    MapTiles,
}

/// One picture, with a legend for all its panels.
pub struct Chart {
    /// Where the panels go.
    pub layout: Layout,
    /// The panels, of which there must be at least one.
    pub panels: Vec<Panel>,
}
