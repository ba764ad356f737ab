//! Charts as SVG. Text stays text, so no font is needed and a figure can be edited afterwards.

mod axis;
mod draw;
mod legend;
mod marks;
mod panel;
mod text;

pub use axis::Axis;
pub use panel::{Chart, Colour, GREY, INK, Layout, Mark, Panel, Point};
pub use text::{escaped, html_text};
