//! What a chart holds: panels, each with its axes and series of marks.

use super::axis::Axis;

pub(crate) type Point = [f64; 2];
pub(crate) type Colour = &'static str;

pub(crate) const INK: Colour = "#1d2733";
pub(crate) const GREY: Colour = "#8a94a0";

#[derive(Clone, Debug)]
pub(crate) enum Mark {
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
    pub(crate) fn line(points: impl IntoIterator<Item = Point>) -> Self {
        Self::Lines(vec![points.into_iter().collect()])
    }
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub(super) mark: Mark,
    pub(super) colour: Colour,
    pub(super) label: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
}

impl Panel {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Draws `mark` over the earlier ones. With an empty `label` it is left out of the legend.
    pub(crate) fn add(&mut self, mark: Mark, colour: Colour, label: impl Into<String>) {
        self.series.push(Series { mark, colour, label: label.into() });
    }
}

/// How a chart's panels are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// One panel, half as wide as the page.
    Half,
    SideBySide,
    Stacked,
    /// A metre is as long along x as along y.
    Maps,
}

pub(crate) struct Chart {
    pub(crate) layout: Layout,
    pub(crate) panels: Vec<Panel>,
}
