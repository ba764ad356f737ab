//! Charts as SVG. Text stays text, so no font is needed and a figure can be edited afterwards.

mod axis;
mod draw;
mod legend;
mod marks;
mod text;

pub(crate) use axis::Axis;
pub(crate) use text::{escaped, with_subscripts};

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
    /// x, and the least and greatest y.
    Whiskers(Vec<[f64; 3]>),
    /// Pale rectangles, by opposite corners.
    Boxes(Vec<[Point; 2]>),
    /// Rectangles shaded by a share, on a logarithmic scale between the two given.
    Heat(Vec<([Point; 2], f64)>, [f64; 2]),
    /// A vertical line at this x.
    Rule(f64),
}

impl Mark {
    pub(crate) fn line(points: impl IntoIterator<Item = Point>) -> Self {
        Self::Lines(vec![points.into_iter().collect()])
    }
}

#[derive(Clone, Debug)]
struct Series {
    mark: Mark,
    colour: Colour,
    label: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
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
