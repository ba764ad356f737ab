//! Charts as SVG. Text stays text, so no font is needed and a figure can be edited afterwards.

mod axis;
mod draw;
mod legend;
mod marks;
mod panel;
mod text;

pub(crate) use axis::Axis;
pub(crate) use panel::{Chart, Colour, GREY, INK, Layout, Mark, Panel, Point};
pub(crate) use text::{escaped, html_text};
