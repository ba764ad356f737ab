//! What a chart holds: panels, each with its axes and series of marks.

use super::axis::Axis;

pub type Point = [f64; 2];
pub type Colour = &'static str;

pub const INK: Colour = "#1d2733";
pub const GREY: Colour = "#8a94a0";

#[derive(Clone, Debug)]
pub enum Mark {
    Lines(Vec<Vec<Point>>),
    Dashes(Vec<Point>),
    /// Thin lines with an arrowhead halfway.
    Arrows(Vec<Vec<Point>>),
    Dots(Vec<Point>),
    Triangles(Vec<Point>),
    /// Error bars, each as x and the least and greatest y.
    Whiskers(Vec<[f64; 3]>),
    /// Pale rectangles, by opposite corners.
    Boxes(Vec<[Point; 2]>),
    /// Rectangles shaded by a share, on a logarithmic scale between the two given.
    Heat(Vec<([Point; 2], f64)>, [f64; 2]),
    /// A vertical line at this x.
    VerticalLine(f64),
}

impl Mark {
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

#[derive(Clone, Debug)]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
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
    SideBySide,
    Stacked,
    /// A metre is as long along x as along y.
    Maps,
}

pub struct Chart {
    pub layout: Layout,
    pub panels: Vec<Panel>,
}
