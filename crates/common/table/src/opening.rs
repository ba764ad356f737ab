//! The first lines of a text, in which its header is yet to be found.

use std::io::Read;

use crate::error::{TableError, unreadable};
use crate::header::{self, SEARCHED_LINES, TableHeader};
use crate::lines::Lines;
use crate::{Table, number};

/// A text that may be laid out in several ways, each of which can be tried before it is read.
pub struct Opening {
    origin: String,
    lines: Lines,
}

impl Opening {
    /// Reads the start of `source`. `origin` names it in errors.
    pub fn new(source: impl Read + Send + 'static, origin: &str) -> Result<Self, TableError> {
        let lines = Lines::new(source).map_err(|cause| unreadable(origin, cause))?;
        Ok(Self { origin: origin.to_owned(), lines })
    }

    /// The first line that names all the `required` columns.
    pub fn header_naming(&self, required: &[&str]) -> Result<TableHeader, TableError> {
        TableHeader::find(&self.first_lines(), required)
            .map_err(|(kind, cause)| TableError::new(kind, &self.origin, None, cause))
    }

    /// Whatever line of names stands above the first row of numbers, or else a header without
    /// names that is as wide as that row.
    pub fn any_header(&self) -> Option<TableHeader> {
        TableHeader::above_numbers(&self.first_lines())
    }

    /// The comments at the top.
    pub fn comments(&self) -> Vec<String> {
        let lines = self.first_lines().into_iter();
        let comments = lines.take_while(|line| header::is_blank_or_comment(line));
        comments.map(|line| String::from_utf8_lossy(line).into_owned()).collect()
    }

    /// Some thousand rows below `header`, each as wide as it, with NaN for a cell that is no number.
    pub fn sample(&self, header: &TableHeader) -> Vec<Vec<f64>> {
        let lines = self.lines.ahead().skip(header.line_count);
        let is_row = |line: &&[u8]| line.iter().any(u8::is_ascii_digit);
        let rows =
            lines.filter(is_row).filter(|line| !header::is_blank_or_comment(line)).map(|line| {
                let cells = header.separator.cells(line).into_iter();
                let numbers = cells.map(|cell| number::any_decimal(cell).unwrap_or(f64::NAN));
                numbers.chain(std::iter::repeat(f64::NAN)).take(header.width()).collect()
            });
        rows.collect()
    }

    /// Goes on to read the rows below `header`.
    pub fn into_table(self, header: TableHeader) -> Result<Table, TableError> {
        Table::below(header, self.lines, self.origin)
    }

    pub(crate) fn first_lines(&self) -> Vec<&[u8]> {
        self.lines.ahead().take(SEARCHED_LINES).collect()
    }
}
