//! Lines of CSV.

use std::fmt::Display;
use std::io::Write;

use pedway_table::{push_decimal, push_integer, text_cell};

/// CSV text that is built a cell at a time.
#[derive(Default)]
pub(crate) struct Csv(pub(crate) Vec<u8>);

impl Csv {
    pub(crate) fn with_header(header: &str) -> Self {
        Self(format!("{header}\n").into_bytes())
    }

    /// A cell that needs no quoting, such as a time.
    pub(crate) fn plain(&mut self, value: impl Display) -> &mut Self {
        write!(self.0, "{value},").expect("a Vec takes every write");
        self
    }

    /// A name that a user chose.
    pub(crate) fn name(&mut self, name: &str) -> &mut Self {
        self.plain(text_cell(name))
    }

    pub(crate) fn count(&mut self, count: u64) -> &mut Self {
        push_integer(&mut self.0, count);
        self.0.push(b',');
        self
    }

    /// A number with six decimals, or an empty cell.
    pub(crate) fn number(&mut self, value: impl Into<Option<f64>>) -> &mut Self {
        if let Some(value) = value.into() {
            push_decimal(&mut self.0, value);
        }
        self.0.push(b',');
        self
    }

    pub(crate) fn end_row(&mut self) {
        self.0.pop();
        self.0.push(b'\n');
    }

    pub(crate) fn into_text(self) -> String {
        String::from_utf8(self.0).expect("every cell is text")
    }
}
