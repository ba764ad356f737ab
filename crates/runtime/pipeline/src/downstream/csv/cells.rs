use std::fmt::Display;
use std::io::Write;

use pedway_core::Site;
use pedway_table::{push_decimal, push_integer, text_cell};

/// One line of a table, which is appended to a buffer cell by cell.
pub(super) struct Cells<'a>(pub(super) &'a mut Vec<u8>);

impl Cells<'_> {
    /// Appends a value of ours that needs no quoting.
    pub(super) fn plain(self, value: impl Display) -> Self {
        write!(self.0, "{value},").expect("a Vec takes every write");
        self
    }

    /// Appends a user's text so that it stays text in a spreadsheet.
    pub(super) fn text(self, text: &str) -> Self {
        self.plain(text_cell(text))
    }

    pub(super) fn counts(self, counts: &[usize]) -> Self {
        for &count in counts {
            push_integer(self.0, count as u64);
            self.0.push(b',');
        }
        self
    }

    /// Appends six decimals of each value. One that is not finite leaves its cell empty.
    pub(super) fn decimals(self, values: &[f64]) -> Self {
        for &value in values {
            if value.is_finite() {
                push_decimal(self.0, value);
            }
            self.0.push(b',');
        }
        self
    }

    /// Ends the line in place of the last cell's comma.
    pub(super) fn end(self) {
        self.0.pop();
        self.0.push(b'\n');
    }
}

/// The name of a route, which is empty for none.
pub(super) fn route_name(site: &Site, route: Option<usize>) -> &str {
    route.map_or("", |route| &site.routes[route].name)
}
