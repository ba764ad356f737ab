//! Hungarian assignment on a sparse matrix, by shortest augmenting paths.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use sprs::CsMatView;

/// Pairs rows with columns at the least total cost. It keeps its buffers between calls.
///
/// Only the stored entries may be paired, and leaving a row or column alone costs nothing, so a
/// pair worth making has a negative cost. Each row starts one Dijkstra search, which ends at the
/// nearest free column: O(rows · entries · log entries) at worst, and linear when few rows compete.
#[derive(Default)]
pub struct Assigner {
    column_of_row: Vec<Option<usize>>,
    /// The real columns, then one per row that stands for leaving that row alone.
    columns: Vec<Column>,
    frontier: BinaryHeap<QueueEntry>,
    touched: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Column {
    /// The row that holds it, and that pair's cost.
    assigned: Option<(usize, f64)>,
    /// The dual variable, which keeps every step of a search non-negative.
    potential: f64,
    distance: f64,
    step: Step,
    is_settled: bool,
}

/// The last step of the shortest known path to a column.
#[derive(Clone, Copy, Default)]
struct Step {
    row: usize,
    cost: f64,
    /// The column that `row` would give up.
    vacated: Option<usize>,
}

impl Assigner {
    /// Returns the column assigned to each row. The `costs` must be finite.
    ///
    /// # Panics
    /// If `costs` is not stored by rows.
    pub fn solve(&mut self, costs: CsMatView<f64>) -> &[Option<usize>] {
        assert!(costs.is_csr(), "the costs are stored by rows");
        let (rows, real_columns) = costs.shape();
        let free = Column {
            assigned: None,
            potential: 0.0,
            distance: f64::INFINITY,
            step: Step::default(),
            is_settled: false,
        };
        self.columns.clear();
        self.columns.resize(real_columns + rows, free);
        for row in 0..rows {
            let end = self.search(costs, row);
            self.update_potentials(self.columns[end].distance);
            self.augment(end);
        }
        self.column_of_row.clear();
        self.column_of_row.resize(rows, None);
        for (index, column) in self.columns[..real_columns].iter().enumerate() {
            if let Some((row, _)) = column.assigned {
                self.column_of_row[row] = Some(index);
            }
        }
        &self.column_of_row
    }

    /// Finds the free column nearest to the row `root`, by Dijkstra's algorithm.
    fn search(&mut self, costs: CsMatView<f64>, root: usize) -> usize {
        self.frontier.clear();
        self.relax(costs, root, 0.0, None);
        loop {
            let nearest = self.frontier.pop().expect("the root can always be left alone");
            let column = &mut self.columns[nearest.column];
            if std::mem::replace(&mut column.is_settled, true) {
                continue;
            }
            let Some((row, cost)) = column.assigned else { return nearest.column };
            let at_row = nearest.distance - (cost - column.potential);
            self.relax(costs, row, at_row, Some(nearest.column));
        }
    }

    fn relax(&mut self, costs: CsMatView<f64>, row: usize, at_row: f64, vacated: Option<usize>) {
        let entries = costs.outer_view(row).expect("the row is in the matrix");
        let unassigned = (costs.cols() + row, &0.0);
        for (index, &cost) in entries.iter().chain([unassigned]) {
            let column = &mut self.columns[index];
            let distance = at_row + cost - column.potential;
            if !column.is_settled && distance < column.distance {
                column.distance = distance;
                column.step = Step { row, cost, vacated };
                self.touched.push(index);
                self.frontier.push(QueueEntry { distance, column: index });
            }
        }
    }

    fn update_potentials(&mut self, path_length: f64) {
        for index in self.touched.drain(..) {
            let column = &mut self.columns[index];
            if std::mem::take(&mut column.is_settled) {
                column.potential += column.distance - path_length;
            }
            column.distance = f64::INFINITY;
        }
    }

    fn augment(&mut self, end: usize) {
        let mut next = Some(end);
        while let Some(index) = next {
            let column = &mut self.columns[index];
            column.assigned = Some((column.step.row, column.step.cost));
            next = column.step.vacated;
        }
    }
}

/// Ordered so that a max-heap gives the nearest column first, and ties go the same way every run.
#[derive(PartialEq)]
struct QueueEntry {
    distance: f64,
    column: usize,
}

impl Eq for QueueEntry {}

impl Ord for QueueEntry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.distance.total_cmp(&self.distance).then(other.column.cmp(&self.column))
    }
}

impl PartialOrd for QueueEntry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
