//! Rows with named cells, printed in any of the formats.

use anyhow::Result;
use pedway_jobs::model::{Cell, Row};
use pedway_table::text_cell;

use crate::output::print;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    Csv,
    Json,
}

fn spelt(cell: &Cell, format: Format) -> String {
    match (cell, format) {
        (Cell::Count(count), _) => count.to_string(),
        (Cell::Decimal(value), _) => format!("{value:.4}"),
        (Cell::Flag(flag), _) => flag.to_string(),
        (Cell::Text(text), Format::Csv) => text_cell(text).to_string(),
        (Cell::Text(text), Format::Json) => serde_json::Value::from(&**text).to_string(),
        (Cell::Text(text), Format::Table) => text.clone(),
        (Cell::Empty, Format::Json) => "null".to_owned(),
        (Cell::Empty, _) => String::new(),
    }
}

/// Prints `rows`, which all have the same columns.
pub(super) fn print_rows(rows: &[Row], format: Format) -> Result<()> {
    let names =
        rows.iter().take(1).flatten().map(|(name, _)| spelt(&Cell::Text(name.clone()), format));
    let names: Vec<String> = names.collect();
    let cells = |row: &Row| Vec::from_iter(row.iter().map(|(_, cell)| spelt(cell, format)));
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
