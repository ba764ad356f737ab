//! Where people walk: the heat map, the reference area, and the typical trajectory of each path.

use crate::direction::Direction;
use crate::load::length;
use crate::moments::Moments;
use crate::refine::Refined;

const CELL_M: f64 = 0.1;

/// A larger floor gets larger cells.
const MAX_CELLS_ALONG: f64 = 160.0;

/// The reference area holds this share of all positions.
const REFERENCE_SHARE: f64 = 0.99;

/// With fewer rows to a cell, the area measures the length of the recording and not the floor.
const MIN_ROWS_IN_CELL: f64 = 20.0;

/// The number of points along a typical trajectory.
const NODES: usize = 21;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) rows: f64,
    pub(crate) velocity_m_per_s: [Moments; 2],
    pub(crate) is_in_reference: bool,
}

/// The positions and velocities of those who are kept, summed in square cells.
pub(crate) struct FloorGrid {
    /// The corner at which x and y are least.
    pub(crate) corner_m: [f64; 2],
    pub(crate) cell_m: f64,
    /// The number of cells along x and along y.
    pub(crate) size: [usize; 2],
    cells: Vec<Cell>,
    pub(crate) rows: f64,
    /// For each path, the mean position at equal shares of each walker's time in view.
    pub(crate) typical_m: [Vec<[f64; 2]>; 2],
    /// The same floor for each of [`Direction::OPPOSED`], if people walk both ways.
    pub(crate) by_direction: Vec<FloorGrid>,
}

impl FloorGrid {
    /// Sums the refined dataset, or gives `None` if nobody is kept.
    pub(crate) fn of(refined: &Refined) -> Option<Self> {
        let dataset = refined.dataset;
        let kept = || refined.used_frames().flat_map(|(frame, _)| refined.kept(frame));

        let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
        kept().map(|(sample, _)| dataset.position_m(sample)).for_each(|at| {
            (low, high) = ([0, 1].map(|i| low[i].min(at[i])), [0, 1].map(|i| high[i].max(at[i])));
        });
        let mut floor = (low[0] <= high[0]).then(|| Self::covering(low, high))?;
        if refined.has_both_directions() {
            floor.by_direction = Direction::OPPOSED.map(|_| Self::covering(low, high)).into();
        }

        let mut nodes = [[[Moments::default(); 2]; NODES]; 2];
        kept().for_each(|(sample, path)| {
            let at = dataset.position_m(sample);
            floor.add(at, sample.velocity_m_per_s());
            let direction = refined.directions[sample.track()];
            if let Some(floor) = floor.by_direction.get_mut(direction as usize) {
                floor.add(at, sample.velocity_m_per_s());
            }
            let Some(nodes) = nodes.get_mut(path) else { return };
            let track = &dataset.tracks[sample.track()];
            let phase = sample.time.secs_since(track.first.time) / track.duration_secs().max(1e-6);
            // Opposite walks along one path would otherwise average to its middle.
            let is_reversed = direction == Direction::Backward && !floor.by_direction.is_empty();
            let phase = if is_reversed { 1.0 - phase } else { phase };
            let node = &mut nodes[(phase * (NODES - 1) as f64 + 0.5) as usize];
            node.iter_mut().zip(at).for_each(|(moments, value)| moments.add(value));
        });
        let mean = |[x, y]: &[Moments; 2]| Some([x.mean()?, y.mean()?]);
        floor.typical_m = nodes.map(|nodes| nodes.iter().filter_map(mean).collect());
        floor.mark_reference();
        floor.by_direction.iter_mut().for_each(Self::mark_reference);
        Some(floor)
    }

    /// The cell at a column and row, or `None` beyond the edge.
    pub(crate) fn cell(&self, [column, row]: [isize; 2]) -> Option<&Cell> {
        let (column, row) = (usize::try_from(column).ok()?, usize::try_from(row).ok()?);
        self.cells.get(row * self.size[0] + column).filter(|_| column < self.size[0])
    }

    /// The cells that anyone entered, with their columns and rows.
    pub(crate) fn visited(&self) -> impl Iterator<Item = ([isize; 2], &Cell)> {
        let place = |index: usize| [index % self.size[0], index / self.size[0]].map(|i| i as isize);
        let cells = self.cells.iter().enumerate().map(move |(index, cell)| (place(index), cell));
        cells.filter(|(_, cell)| cell.rows > 0.0)
    }

    /// Converts a column and a row, which may be fractions, to a world position.
    pub(crate) fn point_m(&self, place: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner_m[axis] + place[axis] * self.cell_m)
    }

    pub(crate) fn reference_area_m2(&self) -> Option<f64> {
        let cells = self.cells.iter().filter(|cell| cell.is_in_reference).count() as f64;
        (self.rows >= MIN_ROWS_IN_CELL * cells).then_some(cells * self.cell_m * self.cell_m)
    }

    pub(crate) fn typical_length_m(&self, path: usize) -> f64 {
        let step = |pair: &[[f64; 2]]| length([0, 1].map(|axis| pair[1][axis] - pair[0][axis]));
        self.typical_m[path].windows(2).map(step).sum()
    }

    fn covering(low: [f64; 2], high: [f64; 2]) -> Self {
        let longest_m = (high[0] - low[0]).max(high[1] - low[1]);
        let cell_m = CELL_M * (longest_m / CELL_M / MAX_CELLS_ALONG).ceil().max(1.0);
        let corner_m = low.map(|value| (value / cell_m).floor() * cell_m);
        let size = [0, 1].map(|axis| ((high[axis] - corner_m[axis]) / cell_m) as usize + 1);
        let cells = vec![Cell::default(); size[0] * size[1]];
        Self {
            corner_m,
            cell_m,
            size,
            cells,
            rows: 0.0,
            typical_m: Default::default(),
            by_direction: Vec::new(),
        }
    }

    fn add(&mut self, at_m: [f64; 2], velocity_m_per_s: Option<[f64; 2]>) {
        let [column, row] = [0, 1].map(|i| ((at_m[i] - self.corner_m[i]) / self.cell_m) as usize);
        let cell = &mut self.cells[row * self.size[0] + column];
        (cell.rows, self.rows) = (cell.rows + 1.0, self.rows + 1.0);
        if let Some(velocity) = velocity_m_per_s {
            cell.velocity_m_per_s.iter_mut().zip(velocity).for_each(|(sum, value)| sum.add(value));
        }
    }

    fn mark_reference(&mut self) {
        let mut busiest_first: Vec<&mut Cell> = self.cells.iter_mut().collect();
        busiest_first.sort_by(|a, b| b.rows.total_cmp(&a.rows));
        let mut held = 0.0;
        for cell in busiest_first {
            cell.is_in_reference = held < REFERENCE_SHARE * self.rows;
            held += cell.rows;
        }
    }
}
