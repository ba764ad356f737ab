//! The numbers behind a figure, as CSV.

use pedway_core::Timestamp;
use pedway_table::text_cell;

pub(crate) struct CsvTable(pub(crate) String);

pub(super) trait CsvCell {
    fn text(&self) -> String;
}

impl CsvTable {
    pub(super) fn new(header: &str) -> Self {
        Self(format!("{header}\n"))
    }

    pub(super) fn row(&mut self, cells: &[&dyn CsvCell]) {
        self.0 += &cells.iter().map(|cell| cell.text()).collect::<Vec<_>>().join(",");
        self.0.push('\n');
    }
}

impl CsvCell for f64 {
    /// Writes six decimals at most, but a small share keeps its digits.
    fn text(&self) -> String {
        if (1e-12..1e-3).contains(&self.abs()) {
            return format!("{self:.3e}");
        }
        (((self * 1e6).round() + 0.0) / 1e6).to_string()
    }
}

impl CsvCell for usize {
    fn text(&self) -> String {
        self.to_string()
    }
}

impl CsvCell for Timestamp {
    fn text(&self) -> String {
        self.to_string()
    }
}

impl CsvCell for &str {
    fn text(&self) -> String {
        text_cell(self).into_owned()
    }
}

impl<T: CsvCell> CsvCell for Option<T> {
    fn text(&self) -> String {
        self.as_ref().map(T::text).unwrap_or_default()
    }
}
