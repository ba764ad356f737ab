//! Finding the header among the first lines, and matching its names.

use crate::cells::Separator;
use crate::error::{TableErrorKind, excerpt};
use crate::number;

/// Titles and comments above the header may take this many lines.
pub(crate) const SEARCHED_LINES: usize = 200;

/// A position, and a frame or a time.
const MIN_NUMBERS_IN_ROW: usize = 3;

const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b','),
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b'|'),
    Separator::Blanks,
];

/// One column of the [`Table`](crate::Table) that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column(pub(crate) usize);

/// One cell of the header.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub(crate) written: String,
    key: String,
    /// The unit in lower case, from `x (cm)`, `x [cm]` or `x/cm`.
    pub(crate) unit: Option<String>,
}

impl Heading {
    fn new(written: &str) -> Self {
        let (name, unit) = written.split_once(['(', '[', '/']).unwrap_or((written, ""));
        let unit = unit.trim_end_matches([')', ']']).trim().to_lowercase();
        // Vadere ends a name in the number of the processor that wrote it, as in `startX-PID1`.
        let name = name.trim_end_matches(char::is_numeric).strip_suffix("-PID").unwrap_or(name);
        Self { written: written.into(), key: key(name), unit: (!unit.is_empty()).then_some(unit) }
    }

    /// Errors call it by its `number`.
    fn unnamed(number: usize) -> Self {
        Self { written: number.to_string(), key: String::new(), unit: None }
    }

    pub(crate) fn is(&self, name: &str) -> bool {
        self.key == key(name)
    }
}

/// The place of the first of `names` that is among `headings`.
pub(crate) fn position(headings: &[Heading], names: &str) -> Result<Option<usize>, String> {
    for name in names.split('|') {
        let mut places = (0..headings.len()).filter(|&place| headings[place].is(name));
        let Some(place) = places.next() else { continue };
        if places.next().is_some() {
            return Err(format!("has two columns `{name}`; remove or rename one"));
        }
        return Ok(Some(place));
    }
    Ok(None)
}

/// The names of the columns of a file that is not text, matched as a [`Table`](crate::Table)'s are.
#[doc(hidden)]
pub struct Headings(Vec<Heading>);

impl Headings {
    /// Takes the column names as the file writes them.
    pub fn new<S: AsRef<str>>(written: impl IntoIterator<Item = S>) -> Self {
        Self(written.into_iter().map(|name| Heading::new(name.as_ref())).collect())
    }

    /// The unit that the name at a place states, or `None` if there is no such place.
    pub fn unit_at(&self, place: usize) -> Option<Option<&str>> {
        self.0.get(place).map(|heading| heading.unit.as_deref())
    }

    /// The names as the file writes them.
    pub fn written(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(|heading| heading.written.as_str())
    }

    /// Fails, with the reason, unless a column has one of `names`.
    pub fn require(&self, names: &str) -> Result<(), String> {
        if has_any(&self.0, names) { Ok(()) } else { Err(no_column(&[names])) }
    }

    /// The index of a column and the unit that its name states. Fails if two columns match.
    pub fn find(&self, names: &str) -> Result<Option<(usize, Option<&str>)>, String> {
        Ok(position(&self.0, names)?.map(|place| (place, self.0[place].unit.as_deref())))
    }
}

/// Normalises a name, so that `Tracked Object`, `trackedObject` and `tracked_object` are equal.
fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// How the rows of a text are laid out.
pub struct TableHeader {
    pub(crate) separator: Separator,
    pub(crate) headings: Vec<Heading>,
    /// The number of lines up to and including the header.
    pub(crate) line_count: usize,
    /// The line that names the columns, which is empty if none does.
    pub(crate) text: Vec<u8>,
}

impl TableHeader {
    /// The number of columns.
    pub fn width(&self) -> usize {
        self.headings.len()
    }

    /// Whether a line names the columns.
    pub fn has_names(&self) -> bool {
        !self.text.is_empty()
    }

    /// The names of the columns, for looking them up.
    pub fn headings(&self) -> Headings {
        Headings(self.headings.clone())
    }

    /// Takes the name and the unit from the column at `place`.
    pub fn forget_name(&mut self, place: usize) {
        self.headings[place].key.clear();
        self.forget_unit(place);
    }

    /// Has the column at `place` read as if its heading stated no unit.
    pub fn forget_unit(&mut self, place: usize) {
        self.headings[place].unit = None;
    }

    /// The first line that names every `required` column, or why there is none.
    pub(crate) fn find(
        lines: &[&[u8]],
        required: &[&str],
    ) -> Result<Self, (TableErrorKind, String)> {
        let mut nearest: Option<(Vec<&str>, usize)> = None;
        for (index, line) in lines.iter().enumerate() {
            for separator in SEPARATORS {
                let mut header = Self::parse(line, separator, index + 1);
                let missing: Vec<&str> = required
                    .iter()
                    .copied()
                    .filter(|names| !has_any(&header.headings, names))
                    .collect();
                let below = &lines[index + 1..];
                if missing.is_empty()
                    && !is_title(line, below, required)
                    && header.fits_rows(line, below)
                {
                    header.take_units_from(below);
                    return Ok(header);
                }
                let fewest = nearest.as_ref().map_or(required.len(), |(names, _)| names.len());
                if (1..fewest).contains(&missing.len()) {
                    nearest = Some((missing, index));
                }
            }
        }
        Err(match nearest {
            Some((missing, index)) => {
                let (header, line) = (excerpt(lines[index]), index + 1);
                let cause = format!("the header {header} on line {line} {}", no_column(&missing));
                (TableErrorKind::MissingColumn, cause)
            }
            None => (TableErrorKind::NoHeader, no_header(lines, required)),
        })
    }

    /// The header of a file of blank-separated numbers with only comments above them, whose columns
    /// a format fixes as `names`.
    pub(crate) fn assume(lines: &[&[u8]], names: &[&str], least: usize) -> Option<Self> {
        let line_count = lines.iter().position(|line| !is_blank_or_comment(line))?;
        let cells = Separator::Blanks.cells(lines[line_count]);
        if lines[..line_count].iter().any(|comment| contradicts(comment, names, cells.len())) {
            return None;
        }
        let names = names.iter().copied().chain(std::iter::repeat("")).take(cells.len());
        let headings = names.map(Heading::new).collect();
        (cells.len() >= least && cells.iter().take(least).all(|cell| number::is_number(cell)))
            .then_some(Self { separator: Separator::Blanks, headings, line_count, text: vec![] })
    }

    /// The header of the first row that is mostly numbers, whatever the names above it are.
    pub(crate) fn above_numbers(lines: &[&[u8]]) -> Option<Self> {
        let numbers = |by: Separator, line| {
            let cells = by.cells(line);
            let count = cells.iter().filter(|cell| number::is_number(cell)).count();
            let is_whole = !cells.iter().any(|cell| cell.ends_with(b","));
            (is_whole && count >= MIN_NUMBERS_IN_ROW && 2 * count >= cells.len()).then_some(count)
        };
        let (row, separator) = lines.iter().enumerate().find_map(|(index, &line)| {
            // The comma comes last, as between other separators it is the decimal mark.
            let counts = SEPARATORS.into_iter().filter_map(|by| Some((numbers(by, line)?, by)));
            let best = counts.max_by_key(|&(count, by)| (by != SEPARATORS[0], count))?;
            (!is_blank_or_comment(line)).then_some((index, best.1))
        })?;
        let cells = separator.cells(lines[row]);
        let width = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
        let above = lines[..row].iter().enumerate().rev();
        let mut named = above
            .filter(|(_, line)| !is_blank_or_comment(line))
            .map(|(index, line)| Self::parse(line, separator, index + 1))
            .filter(|header| header.width() >= width && !is_row_of_units(&header.headings));
        let Some(mut header) = named.next() else {
            let headings = (1..=width).map(Heading::unnamed).collect();
            return Some(Self { separator, headings, line_count: row, text: Vec::new() });
        };
        header.take_units_from(&lines[header.line_count..]);
        Some(header)
    }

    /// Takes in a line of units below the names, as Pathfinder writes it.
    fn take_units_from(&mut self, below: &[&[u8]]) {
        let Some(line) = below.first() else { return };
        let units = Self::parse(line, self.separator, 0).headings;
        if is_row_of_units(&units) {
            for (heading, unit) in self.headings.iter_mut().zip(units) {
                let unit = unit.written.trim_matches(['(', ')', '[', ']']).to_lowercase();
                heading.unit = heading.unit.take().or((!unit.is_empty()).then_some(unit));
            }
            self.line_count += 1;
        }
    }

    fn parse(line: &[u8], separator: Separator, line_count: usize) -> Self {
        let mut names: Vec<String> = Vec::new();
        for cell in separator.cells(line.strip_prefix(b"#").unwrap_or(line)) {
            let cell = String::from_utf8_lossy(cell);
            match names.last_mut() {
                Some(name) if separator == Separator::Blanks && cell.starts_with(['(', '[']) => {
                    name.push_str(&cell);
                }
                _ => names.push(cell.into_owned()),
            }
        }
        let named = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let headings = names[..named].iter().map(|name| Heading::new(name)).collect();
        Self { separator, headings, line_count, text: line.to_vec() }
    }

    /// Whether a column is in centimetres or millimetres, so that its values run into thousands.
    pub(crate) fn has_small_length_unit(&self) -> bool {
        self.headings.iter().any(|heading| matches!(heading.unit.as_deref(), Some("cm" | "mm")))
    }

    /// Whether the rows are laid out as this header, so that a title which mentions the columns is
    /// not taken for it. A header in a comment is looser: its rows decide the blanks and the width.
    fn fits_rows(&mut self, line: &[u8], below: &[&[u8]]) -> bool {
        let Some(row) = below.iter().find(|line| !is_blank_or_comment(line)) else { return true };
        let is_spaced = matches!(self.separator, Separator::Blanks | Separator::Byte(b'\t'));
        let cells = Separator::Blanks.cells(row);
        if line.starts_with(b"#") && is_spaced && cells.iter().all(|cell| number::is_number(cell)) {
            self.separator = Separator::Blanks;
            self.headings.resize_with(cells.len(), || Heading::new(""));
            return true;
        }
        let is_prose = self.separator == Separator::Blanks
            || self.headings.iter().any(|heading| heading.written.split(' ').count() > 3);
        !is_prose || self.separator.cells(row).len() == self.headings.len()
    }
}

fn has_any(headings: &[Heading], names: &str) -> bool {
    names.split('|').any(|name| headings.iter().any(|heading| heading.is(name)))
}

/// Whether cells hold no number, and name a unit of length twice.
fn is_row_of_units(cells: &[Heading]) -> bool {
    let words = || cells.iter().map(|cell| cell.written.trim_matches(['(', ')', '[', ']']));
    words().filter(|word| matches!(*word, "m" | "cm" | "mm" | "ft")).count() >= 2
        && !words().any(|word| number::is_number(word.as_bytes()))
}

/// Whether a comment heads all `width` columns, mostly with `names` but not in their order.
fn contradicts(comment: &[u8], names: &[&str], width: usize) -> bool {
    let headings = TableHeader::parse(comment, Separator::Blanks, 0).headings;
    let places = names.iter().map(|name| headings.iter().position(|heading| heading.is(name)));
    let found: Vec<(usize, usize)> =
        places.enumerate().filter_map(|(at, it)| Some((at, it?))).collect();
    let is_heading = headings.len() == width && found.len() + 1 >= width.min(names.len());
    is_heading && found.iter().any(|(usual, place)| usual != place)
}

/// Whether a line that mentions the `required` columns has the real header below it.
fn is_title(line: &[u8], below: &[&[u8]], required: &[&str]) -> bool {
    // Viswalk lists the columns among its remarks too.
    if line.starts_with(b"* ") {
        return true;
    }
    let Some(next) = below.iter().find(|next| !is_blank_or_comment(next) && **next != line) else {
        return false;
    };
    let is_header =
        |header: TableHeader| required.iter().all(|names| has_any(&header.headings, names));
    !required.is_empty()
        && SEPARATORS.into_iter().any(|by| is_header(TableHeader::parse(next, by, 0)))
}

/// Whether a line holds only blanks, or starts with a `#` that is no spreadsheet's error.
pub(crate) fn is_blank_or_comment(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let errors = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
    matches!(line, [] | [b'#', ..]) && !errors.iter().any(|it| line.starts_with(it.as_bytes()))
}

/// The message for missing `columns`, which continues a sentence about the file or its header.
pub(crate) fn no_column(columns: &[&str]) -> String {
    format!("has no column {}; add or rename it", listed(columns))
}

fn listed(columns: &[&str]) -> String {
    let each = columns.iter().map(|names| format!("`{}`", names.replace('|', "` or `")));
    each.collect::<Vec<_>>().join(", ")
}

fn no_header(lines: &[&[u8]], required: &[&str]) -> String {
    let found = match lines.iter().find(|line| !line.trim_ascii().is_empty()) {
        None => "the file is empty".to_owned(),
        Some(line) if line.starts_with(b"PK\x03\x04") => {
            return "this is a workbook or an archive; save the table as CSV".to_owned();
        }
        Some(line) => format!("no header found: the file begins {}", excerpt(line)),
    };
    format!("{found}; it needs a line that names the columns {}", listed(required))
}
