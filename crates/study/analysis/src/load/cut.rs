//! What lay outside the site's area.

use std::fmt;

use serde::Serialize;

/// How much of the input lay outside the area, and what was done about it.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct OutsideArea {
    /// Whether those rows were left out.
    pub(crate) is_cut: bool,
    pub(crate) rows: usize,
    /// All rows, inside or outside.
    pub(crate) rows_read: usize,
    /// The trajectories that the cut shortened.
    pub(crate) trajectories_shortened: usize,
    /// The trajectories of which the cut left nothing.
    pub(crate) trajectories_removed: usize,
}

impl OutsideArea {
    pub(crate) fn share(&self) -> f64 {
        self.rows as f64 / self.rows_read.max(1) as f64
    }
}

impl fmt::Display for OutsideArea {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rows, rows_read, trajectories_shortened, trajectories_removed, .. } = self;
        let rows = format!("{rows} of {rows_read} rows ({:.1}%)", 100.0 * self.share());
        match self.is_cut {
            true => write!(
                f,
                "Cut to the area: {rows} lay outside. Trajectories shortened: \
                 {trajectories_shortened}; wholly outside and not counted: {trajectories_removed}."
            ),
            false => write!(f, "Not cut to the area, though {rows} lie outside it."),
        }
    }
}
