//! Lines of CSV.

use std::fmt::Display;
use std::io::Write;

use crate::write::{push_decimal, push_integer, text_cell};

/// CSV text that is built a cell at a time.
#[derive(Default)]
pub struct Csv(pub Vec<u8>);

impl Csv {
    /// Begins with a line of column names.
    pub fn with_header(header: &str) -> Self {
        Self(format!("{header}\n").into_bytes())
    }

    /// Adds a cell that needs no quoting, such as a time.
    pub fn plain(&mut self, value: impl Display) -> &mut Self {
        write!(self.0, "{value},").expect("a Vec takes every write");
        self
    }

    /// Adds a name that a user chose, so that it stays text in a spreadsheet.
    pub fn name(&mut self, name: &str) -> &mut Self {
        self.plain(text_cell(name))
    }

    /// Adds a whole number.
    pub fn count(&mut self, count: u64) -> &mut Self {
        push_integer(&mut self.0, count);
        self.0.push(b',');
        self
    }

    /// Adds each of `counts`.
    pub fn counts(&mut self, counts: &[usize]) -> &mut Self {
        counts.iter().fold(self, |csv, &count| csv.count(count as u64))
    }

    /// Adds each of `values`, as [`Self::number`] does.
    pub fn numbers(&mut self, values: &[f64]) -> &mut Self {
        values.iter().fold(self, |csv, &value| csv.number(value))
    }

    /// Adds a number with six decimals. One that is missing or not finite leaves its cell empty.
    pub fn number(&mut self, value: impl Into<Option<f64>>) -> &mut Self {
        if let Some(value) = value.into().filter(|value| value.is_finite()) {
            push_decimal(&mut self.0, value);
        }
        self.0.push(b',');
        self
    }

    /// Ends the line in place of the last cell's comma.
    pub fn end_row(&mut self) {
        self.0.pop();
        self.0.push(b'\n');
    }

    /// Gives all the lines.
    pub fn into_text(self) -> String {
        String::from_utf8(self.0).expect("every cell is text")
    }
}
