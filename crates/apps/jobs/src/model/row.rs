//! Rows with named cells.

/// One value of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// A number of people.
    Count(usize),
    /// Any other number.
    Decimal(f64),
    /// A yes or no.
    Flag(bool),
    /// A name or a phrase.
    Text(String),
    /// No value.
    Empty,
}

/// Each cell with the name of its column.
pub type Row = Vec<(String, Cell)>;

/// A row of these cells.
pub fn row<const N: usize>(cells: [(&str, Cell); N]) -> Row {
    cells.map(|(name, cell)| (name.to_owned(), cell)).into()
}
