//! A table being read: its columns, and the next row.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::cells::{Separator, unquoted};
use crate::error::{TableError, TableErrorKind, unreadable};
use crate::header::{self, Column, SEARCHED_LINES, TableHeader};
use crate::lines::{LineError, Lines};
use crate::number::DecimalMarks;
use crate::opening::Opening;
use crate::row::{ReaderState, Row};
use crate::time::{self, TimeParser};

/// The most line breaks in one quoted cell. Past this a quote was surely left open.
const MAX_BREAKS_IN_ROW: u64 = 100;

/// A streaming reader of delimited text.
///
/// Names match whatever their letter case, spaces and underscores. Wherever a name is asked for,
/// `"tracked_object|id"` gives alternatives in order of preference.
pub struct Table {
    state: ReaderState,
    header_text: Vec<u8>,
    preamble: Vec<String>,
}

impl Table {
    /// Opens a file. Its header is the first line that names all the `required` columns. Fails if
    /// the file cannot be read or has no such line.
    pub fn open(path: &Path, required: &[&str]) -> Result<Self, TableError> {
        let origin = path.display().to_string();
        let file = File::open(path).map_err(|cause| unreadable(&origin, cause))?;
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
        let opening = Opening::new(source, origin)?;
        let header = opening.header_naming(required).or_else(|error| {
            let assumed = TableHeader::assume(&opening.first_lines(), in_order, required.len());
            assumed.filter(|_| !in_order.is_empty()).ok_or(error)
        })?;
        opening.into_table(header)
    }

    /// The table whose rows are the `lines` below `header`.
    pub(crate) fn below(
        mut header: TableHeader,
        lines: Lines,
        origin: String,
    ) -> Result<Self, TableError> {
        let start: Vec<&[u8]> = lines.ahead().take(SEARCHED_LINES).collect();
        let header_text = std::mem::take(&mut header.text);
        let (above, rows) = start.split_at(header.line_count);
        let preamble =
            above.iter().chain(rows.iter().take_while(|line| header::is_blank_or_comment(line)));
        let preamble = preamble.map(|line| String::from_utf8_lossy(line).into_owned()).collect();
        let state = ReaderState {
            origin,
            marks: DecimalMarks::of(rows, header.separator, header.has_small_length_unit()),
            header,
            lines,
            spans: Vec::new(),
            row_line: 0,
            time_parser: TimeParser::default(),
        };
        let mut table = Self { state, header_text, preamble };
        for _ in 0..table.state.header.line_count {
            table.state.lines.advance().map_err(|cause| table.line_error(cause))?;
        }
        Ok(table)
    }

    /// The lines above the first row: titles, comments and the header.
    pub fn preamble(&self) -> &[String] {
        &self.preamble
    }

    /// The names of the columns.
    #[doc(hidden)]
    pub fn headings(&self) -> header::Headings {
        self.state.header.headings()
    }

    /// Finds a column as [`Table::optional_column`] does, and also fails if it is absent.
    pub fn column(&self, name: &str) -> Result<Column, TableError> {
        self.optional_column(name)?.ok_or_else(|| {
            self.file_error(TableErrorKind::MissingColumn, header::no_column(&[name]))
        })
    }

    /// Finds a column that may be absent. Fails if two have the name, or if its heading states a
    /// unit other than metres, metres a second or a unit of time, since its values would be
    /// misread.
    pub fn optional_column(&self, name: &str) -> Result<Option<Column>, TableError> {
        let Some((column, unit)) = self.column_with_unit(name)? else { return Ok(None) };
        let is_usual = |unit| matches!(unit, "m" | "m/s" | "utc" | "-");
        if unit.is_none_or(|unit| is_usual(unit) || time::unit_micros(unit).is_some()) {
            return Ok(Some(column));
        }
        let written = &self.state.heading(column).written;
        let cause = format!("cannot use the unit of column {written:?}; give metres and UTC");
        Err(self.file_error(TableErrorKind::UnsupportedUnit, cause))
    }

    /// A column that may be absent, and the unit that a heading such as `x (cm)` or `x/cm` states.
    /// Fails if two columns have the name.
    pub fn column_with_unit(
        &self,
        name: &str,
    ) -> Result<Option<(Column, Option<&str>)>, TableError> {
        let headings = &self.state.header.headings;
        let place = header::position(headings, name)
            .map_err(|cause| self.file_error(TableErrorKind::DuplicateColumn, cause))?;
        Ok(place.map(|place| (Column(place), headings[place].unit.as_deref())))
    }

    /// The column at a place, counted from 0, and the unit that its heading states.
    #[doc(hidden)]
    pub fn column_at(&self, place: usize) -> Option<(Column, Option<&str>)> {
        let heading = self.state.header.headings.get(place)?;
        Some((Column(place), heading.unit.as_deref()))
    }

    /// The next row that holds data. Blank rows, comments and repeats of the header are passed
    /// over. Fails if reading does, or if the row is too long, leaves a quote open or does not fit
    /// the header.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, TableError> {
        while self.state.lines.advance().map_err(|cause| self.line_error(cause))? {
            self.state.row_line = self.state.lines.number;
            if self.is_comment() || self.state.lines.current() == self.header_text {
                continue;
            }
            self.split()?;
            let line = self.state.lines.current();
            let is_filled = |span: &Range<usize>| !unquoted(&line[span.clone()]).is_empty();
            if !self.state.spans.iter().any(is_filled) {
                continue;
            }
            let width = self.state.header.headings.len();
            if self.state.spans.get(width..).is_none_or(|beyond| beyond.iter().any(is_filled)) {
                return Err(self.row_error(format!(
                    "has {} cells where the header has {width}; complete or remove the row, and \
                     quote any cell that holds the separator",
                    self.state.spans.len()
                )));
            }
            return Ok(Some(Row(&self.state)));
        }
        Ok(None)
    }

    /// An error about the whole file.
    pub fn error(&self, cause: impl Display) -> TableError {
        self.file_error(TableErrorKind::Other, cause)
    }

    /// Whether the current line is a comment. A row whose first cell is `#N/A` or `#1.png` is data,
    /// and must not vanish.
    fn is_comment(&self) -> bool {
        match self.state.lines.current().trim_ascii_start() {
            line @ [b'#', ..] if self.state.header.separator == Separator::Blanks => {
                crate::header::is_blank_or_comment(line)
            }
            [b'#', b' ', ..] => true,
            line @ [b'#', ..] => {
                self.state.header.separator.cells(line).len() != self.state.header.headings.len()
            }
            _ => false,
        }
    }

    fn split(&mut self) -> Result<(), TableError> {
        while self
            .state
            .header
            .separator
            .split(self.state.lines.current(), &mut self.state.spans)
            .is_err()
        {
            let may_go_on = self.state.lines.number - self.state.row_line < MAX_BREAKS_IN_ROW;
            match may_go_on.then(|| self.state.lines.extend()) {
                Some(Ok(true)) => {}
                Some(Err(cause @ LineError::Io(_))) => return Err(self.line_error(cause)),
                _ => return Err(self.row_error("a quote opens and never closes; close it")),
            }
        }
        Ok(())
    }

    /// An error about the row that was read last.
    pub fn row_error(&self, cause: impl Display) -> TableError {
        self.state.row_error(TableErrorKind::BadRow, cause)
    }

    fn file_error(&self, kind: TableErrorKind, cause: impl Display) -> TableError {
        TableError::new(kind, &self.state.origin, None, cause)
    }

    fn line_error(&self, cause: LineError) -> TableError {
        let (line, message) = (Some(self.state.lines.number), cause.to_string());
        let error = |kind| TableError::new(kind, &self.state.origin, line, message);
        match cause {
            LineError::Io(source) => error(TableErrorKind::Io).with_source(source),
            LineError::TooLong => error(TableErrorKind::BadRow),
        }
    }
}
