//! A finished figure, and its error bars.

use pedway_chart::{Chart, Layout, Panel};

use super::csv::CsvTable;

pub(crate) struct Figure {
    pub(crate) chart: Chart,
    pub(crate) csv: CsvTable,
    pub(crate) caption: String,
}

impl Figure {
    pub(super) fn new(
        layout: Layout,
        panels: impl Into<Vec<Panel>>,
        csv: CsvTable,
        caption: String,
    ) -> Self {
        Self { chart: Chart { layout, panels: panels.into() }, csv, caption }
    }
}

/// A figure, or the note that stands in its place.
pub(crate) type FigureResult = Result<Figure, String>;

/// The least and greatest of the values that the parts of the data give at `x`.
pub(super) fn whisker(x: f64, values: impl Iterator<Item = Option<f64>>) -> Option<[f64; 3]> {
    values.flatten().map(|v| [x, v, v]).reduce(|a, b| [x, a[1].min(b[1]), a[2].max(b[2])])
}
