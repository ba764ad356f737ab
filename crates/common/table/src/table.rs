//! A table being read: its columns, and the next row.

use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::cells::{Separator, bare};
use crate::header::{self, Header, Heading, SEARCHED_LINES};
use crate::lines::{LineError, Lines};
use crate::number::DecimalMarks;
use crate::time::{self, Habits};
use crate::{Row, TableError};

/// Line breaks in one quoted cell. Past this a quote was surely left open.
const MAX_BREAKS_IN_ROW: u64 = 100;

/// One column of the [`Table`] that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column(pub(crate) usize);

/// A streaming reader of delimited text.
///
/// Names match whatever their letter case, spaces and underscores. Wherever a name is asked for,
/// `"tracked_object|id"` gives alternatives in order of preference.
pub struct Table {
    origin: String,
    header: Header,
    header_text: Vec<u8>,
    preamble: Vec<String>,
    pub(crate) lines: Lines,
    pub(crate) spans: Vec<Range<usize>>,
    pub(crate) row_line: u64,
    pub(crate) marks: DecimalMarks,
    pub(crate) habits: Cell<Habits>,
}

impl Table {
    /// Opens a file. Its header is the first line that names all the `required` columns.
    pub fn open(path: &Path, required: &[&str]) -> Result<Self, TableError> {
        let origin = path.display().to_string();
        let file = File::open(path).map_err(|cause| unreadable(&origin, &cause))?;
        Self::from_reader(file, &origin, required)
    }

    /// As [`Table::open`], for any stream. `origin` names it in errors.
    pub fn from_reader(
        source: impl Read + Send + 'static,
        origin: &str,
        required: &[&str],
    ) -> Result<Self, TableError> {
        Self::with_default_columns(source, origin, required, &[])
    }

    /// As [`Table::from_reader`], but blank-separated numbers with no header have the columns
    /// `in_order`.
    pub fn with_default_columns(
        source: impl Read + Send + 'static,
        origin: &str,
        required: &[&str],
        in_order: &[&str],
    ) -> Result<Self, TableError> {
        let lines = Lines::new(source).map_err(|cause| unreadable(origin, &cause))?;
        let start: Vec<&[u8]> = lines.ahead().take(SEARCHED_LINES).collect();
        let (header, header_text) = match Header::find(&start, required) {
            Ok(header) => {
                let text = start[header.line_count - 1].to_vec();
                (header, text)
            }
            Err(cause) => {
                let assumed = Header::assume(&start, in_order, required.len());
                let assumed = assumed.filter(|_| !in_order.is_empty());
                (assumed.ok_or_else(|| TableError::in_file(origin, cause))?, Vec::new())
            }
        };
        let (above, rows) = start.split_at(header.line_count);
        let preamble = above.iter().chain(rows.iter().take_while(|line| header::is_remark(line)));
        let mut table = Self {
            origin: origin.to_owned(),
            preamble: preamble.map(|line| String::from_utf8_lossy(line).into_owned()).collect(),
            marks: DecimalMarks::of(rows, &header),
            header,
            header_text,
            lines,
            spans: Vec::new(),
            row_line: 0,
            habits: Cell::default(),
        };
        for _ in 0..table.header.line_count {
            table.lines.advance().map_err(|cause| table.line_error(&cause))?;
        }
        Ok(table)
    }

    /// The lines above the first row: titles, comments and the header.
    pub fn preamble(&self) -> &[String] {
        &self.preamble
    }

    /// A column that must be there. See [`Table::optional_column`].
    pub fn column(&self, name: &str) -> Result<Column, TableError> {
        self.optional_column(name)?.ok_or_else(|| {
            self.error(format!("has no column {}; add or rename it", header::listed(&[name])))
        })
    }

    /// A column that may be absent. One headed with a unit other than metres, metres a second or a
    /// unit of time is refused, since its values would be misread.
    pub fn optional_column(&self, name: &str) -> Result<Option<Column>, TableError> {
        let Some((column, unit)) = self.column_with_unit(name)? else { return Ok(None) };
        let is_usual = |unit| matches!(unit, "m" | "m/s" | "utc" | "-");
        if unit.is_none_or(|unit| is_usual(unit) || time::unit_micros(unit).is_some()) {
            return Ok(Some(column));
        }
        let written = &self.heading(column).written;
        Err(self.error(format!("cannot use the unit of column {written:?}; give metres and UTC")))
    }

    /// A column that may be absent, and the unit that a heading such as `x (cm)` or `x/cm` states.
    pub fn column_with_unit(
        &self,
        name: &str,
    ) -> Result<Option<(Column, Option<&str>)>, TableError> {
        let headings = &self.header.headings;
        let place = header::position(headings, name).map_err(|cause| self.error(cause))?;
        Ok(place.map(|place| (Column(place), headings[place].unit.as_deref())))
    }

    /// The next row that holds data. Blank rows, comments and repeats of the header are passed over.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, TableError> {
        while self.lines.advance().map_err(|cause| self.line_error(&cause))? {
            self.row_line = self.lines.number;
            if self.is_comment() || self.lines.current() == self.header_text {
                continue;
            }
            self.split()?;
            let line = self.lines.current();
            let is_filled = |span: &Range<usize>| !bare(&line[span.clone()]).is_empty();
            if !self.spans.iter().any(is_filled) {
                continue;
            }
            let width = self.header.headings.len();
            if self.spans.get(width..).is_none_or(|beyond| beyond.iter().any(is_filled)) {
                return Err(self.row_error(format!(
                    "has {} cells where the header has {width}; complete or remove the row, and \
                     quote any cell that holds the separator",
                    self.spans.len()
                )));
            }
            return Ok(Some(Row(self)));
        }
        Ok(None)
    }

    /// An error about the whole file.
    pub fn error(&self, cause: impl Display) -> TableError {
        TableError::in_file(&self.origin, cause)
    }

    /// A row whose first cell is `#N/A` or `#1.png` is data, and must not vanish.
    fn is_comment(&self) -> bool {
        match self.lines.current().trim_ascii_start() {
            [b'#', ..] if self.header.separator == Separator::Blanks => true,
            [b'#', b' ', ..] => true,
            line @ [b'#', ..] => {
                self.header.separator.cells(line).len() != self.header.headings.len()
            }
            _ => false,
        }
    }

    fn split(&mut self) -> Result<(), TableError> {
        while self.header.separator.split(self.lines.current(), &mut self.spans).is_err() {
            let may_go_on = self.lines.number - self.row_line < MAX_BREAKS_IN_ROW;
            match may_go_on.then(|| self.lines.extend()) {
                Some(Ok(true)) => {}
                Some(Err(cause @ LineError::Io(_))) => return Err(self.line_error(&cause)),
                _ => return Err(self.row_error("a quote opens and never closes; close it")),
            }
        }
        Ok(())
    }

    pub(crate) fn heading(&self, column: Column) -> &Heading {
        &self.header.headings[column.0]
    }

    /// An error about the row that was read last.
    pub fn row_error(&self, cause: impl Display) -> TableError {
        TableError::at_line(&self.origin, self.row_line, cause)
    }

    fn line_error(&self, cause: &LineError) -> TableError {
        TableError::at_line(&self.origin, self.lines.number, cause)
    }
}

fn unreadable(origin: &str, cause: &std::io::Error) -> TableError {
    TableError::in_file(origin, format!("cannot be read: {cause}; check the path"))
}
