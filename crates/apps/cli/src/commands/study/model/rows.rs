//! Rows with named cells, printed in any of the formats.

use anyhow::Result;
use pedway_table::text_cell;

use crate::output::print;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    Csv,
    Json,
}

pub(super) enum Cell {
    /// A number or a truth value, which every format spells alike.
    Plain(String),
    Text(String),
    Empty,
}

impl Cell {
    pub(super) fn plain(value: impl ToString) -> Self {
        Self::Plain(value.to_string())
    }

    pub(super) fn decimal(value: f64) -> Self {
        Self::Plain(format!("{value:.4}"))
    }

    fn spelt(&self, format: Format) -> String {
        match (self, format) {
            (Self::Text(text), Format::Csv) => text_cell(text).to_string(),
            (Self::Text(text), Format::Json) => serde_json::Value::from(&**text).to_string(),
            (Self::Plain(text) | Self::Text(text), _) => text.clone(),
            (Self::Empty, Format::Json) => "null".to_owned(),
            (Self::Empty, _) => String::new(),
        }
    }
}

/// Each cell with the name of its column.
pub(super) type Row = Vec<(String, Cell)>;

pub(super) fn row<const N: usize>(cells: [(&str, Cell); N]) -> Row {
    cells.map(|(name, cell)| (name.to_owned(), cell)).into()
}

/// Prints `rows`, which all have the same columns.
pub(super) fn print_rows(rows: &[Row], format: Format) -> Result<()> {
    let names =
        rows.iter().take(1).flatten().map(|(name, _)| Cell::Text(name.clone()).spelt(format));
    let names: Vec<String> = names.collect();
    let cells = |row: &Row| Vec::from_iter(row.iter().map(|(_, cell)| cell.spelt(format)));
    let lines: Vec<Vec<String>> =
        [names.clone()].into_iter().chain(rows.iter().map(cells)).collect();
    match format {
        Format::Csv => lines.iter().try_for_each(|line| print(line.join(","))),
        Format::Json => {
            let object = |cells: &Vec<String>| {
                let pairs = names.iter().zip(cells).map(|(name, cell)| format!("{name}: {cell}"));
                format!("{{{}}}", Vec::from_iter(pairs).join(", "))
            };
            print(format!(
                "[\n  {}\n]",
                Vec::from_iter(lines[1..].iter().map(object)).join(",\n  ")
            ))
        }
        Format::Table => {
            let width = |column: usize| {
                lines.iter().map(|it| it[column].chars().count()).fold(4, usize::max)
            };
            let widths: Vec<usize> = (0..names.len()).map(width).collect();
            lines.iter().try_for_each(|line| {
                let cells = line.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}"));
                print(Vec::from_iter(cells).join("  ").trim_end())
            })
        }
    }
}
