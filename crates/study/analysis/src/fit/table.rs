//! The fit to a table of splits at a fork, either whole distributions or means. It has no speeds, so
//! the diagram stays as it is.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_core::Site;
use pedway_table::{Table, TableError};

use super::choice::fit_stream;
use super::observed::{AtSize, Observed, Sample};
use super::result::Fit;
use crate::AnalysisError;

const MEAN_COLUMNS: &str = "n_b_mean|n_a_mean";
const COUNT_COLUMNS: &str = "n_b|n_a";
const CHANCE_COLUMNS: &str = "p|p_observed|probability|share";
const FRAME_COLUMNS: &str = "frames|count";

/// A fit needs sizes for its parameters, one to leave out, and some to spare.
const MIN_SIZES: usize = 6;

/// Each size is solved some hundred times.
const MAX_SIZES: usize = 200;
const MAX_N: usize = 1000;

/// Up to this many sizes are left out one at a time, and more in as many sets.
const MAX_FOLDS: usize = 25;

/// Chances that were read off a figure add up to within this of 1.
const MAX_ROUNDING: f64 = 0.05;

const WARNING: &str = "means alone do not fix the tail of λ, which carries the herding; do not trust \
                       the band or P(N_B = 0) until the model is fitted to trajectories";

type Sizes = BTreeMap<usize, AtSize>;

impl Fit {
    /// Whether `path` is a table of means rather than trajectories.
    pub fn is_table_of_means(path: &Path) -> bool {
        Table::open(path, &[MEAN_COLUMNS]).is_ok()
    }

    /// Whether `path` is a table of distributions rather than trajectories.
    pub fn is_distribution(path: &Path) -> bool {
        Table::open(path, &[COUNT_COLUMNS, &format!("{CHANCE_COLUMNS}|{FRAME_COLUMNS}")]).is_ok()
    }

    /// Fits λ to a table with the columns `n` and `n_b_mean` or `n_a_mean`, and optionally `frames`
    /// to weigh its rows by. The diagram and σ stay as `site` has them. It fails with
    /// [`AnalysisError::Table`] if the table is unreadable or has too few or too many rows, and
    /// with [`AnalysisError::NoFit`] if a path is never taken or no site could hold the result.
    pub fn of_means(path: &Path, site: &Site) -> Result<Self, AnalysisError> {
        let mut fit = Self::of_table(read_means(path)?, "means", site)?;
        fit.warnings.insert(0, WARNING.to_owned());
        Ok(fit)
    }

    /// As [`Self::of_means`], for a table with a row for each `n` and `n_b` (or `n_a`). Its column
    /// `p` is the share of the crowds of `n` that split so, or else `frames` is their number.
    pub fn of_distribution(path: &Path, site: &Site) -> Result<Self, AnalysisError> {
        Self::of_table(read_distributions(path)?, "distributions", site)
    }

    fn of_table(sizes: Sizes, kind: &str, site: &Site) -> Result<Self, AnalysisError> {
        let refuse = |cause: &str| Err(AnalysisError::NoFit(cause.to_owned()));
        if site.routes.len() > 2 {
            return refuse(
                "a table is of two routes, and the site has more; give its trajectories",
            );
        }
        if site.model.routes.first().is_some_and(|first| *first != site.routes[0].name) {
            return refuse("a table measures B against A; give `model.routes` in the site's order");
        }
        let (count, n_max) = (sizes.len(), sizes.keys().copied().max().unwrap_or(1));
        let rows =
            sizes.into_iter().map(|row| Observed { sizes: [row].into(), ..Observed::default() });
        let sample = Sample::new(2, rows.collect(), |row| row % MAX_FOLDS);
        if let Some(path) = (0..2).find(|&path| sample.total.share(path) == 0.0) {
            return refuse(&format!(
                "nobody takes path {}; measure larger crowds",
                ["A", "B"][path]
            ));
        }
        let names = match &site.routes[..] {
            [a, b] => vec![a.name.clone(), b.name.clone()],
            _ => vec!["A".to_owned(), "B".to_owned()],
        };
        let fit = fit_stream(&sample, &names, &site.model, Some(&site.model));
        let basis = format!("{count} {kind}, with v0, kappa and sigma as they were");
        Self::of_streams(site, basis, vec![(fit, n_max, names)])
    }
}

fn read_means(path: &Path) -> Result<Sizes, TableError> {
    let mut table = Table::open(path, &["n", MEAN_COLUMNS])?;
    let (n_column, mean_column) = (table.column("n")?, table.column(MEAN_COLUMNS)?);
    let is_of_b = table.optional_column("n_b_mean")?.is_some();
    let frames_column = table.optional_column("frames")?;
    let mut sizes = Sizes::new();
    while let Some(row) = table.next_row()? {
        let (n, mean) = (row.count(n_column)? as usize, row.number(mean_column)?);
        let frames = frames_column.map_or(Ok(1), |column| row.count(column))? as f64;
        if n > MAX_N || sizes.contains_key(&n) {
            let cause = format!("is repeated or above {MAX_N}; give each n one row");
            return Err(row.cell_error(n_column, cause));
        }
        if !(0.0..=n as f64).contains(&mean) {
            return Err(
                row.cell_error(mean_column, format!("is not from 0 to n = {n}; correct it"))
            );
        }
        let n_b = if is_of_b { mean } else { n as f64 - mean };
        let people = vec![frames * (n as f64 - n_b), frames * n_b];
        sizes.insert(n, AtSize { frames, people, ..AtSize::default() });
    }
    usable(sizes, &table)
}

fn read_distributions(path: &Path) -> Result<Sizes, TableError> {
    let mut table = Table::open(path, &["n", COUNT_COLUMNS])?;
    let is_of_b = table.optional_column("n_b")?.is_some();
    let (n_column, count_column) =
        (table.column("n")?, table.column(if is_of_b { "n_b" } else { "n_a" })?);
    let chance_column = table.optional_column(CHANCE_COLUMNS)?;
    let weight_column = chance_column.map_or_else(|| table.column(FRAME_COLUMNS), Ok)?;
    let (mut sizes, mut seen) = (Sizes::new(), std::collections::HashSet::new());
    while let Some(row) = table.next_row()? {
        let (n, count) = (row.count(n_column)? as usize, row.count(count_column)? as usize);
        let weight = row.number(weight_column)?;
        if n > MAX_N {
            return Err(row.cell_error(n_column, format!("is above {MAX_N}; leave the row out")));
        }
        if count > n || !seen.insert((n, count)) {
            let cause = format!("is repeated, or above n = {n}; give each split one row");
            return Err(row.cell_error(count_column, cause));
        }
        if !(0.0..=1e15).contains(&weight) {
            return Err(row.cell_error(weight_column, "is negative or too large; correct it"));
        }
        let split = if is_of_b { [n - count, count] } else { [count, n - count] };
        if n > 0 {
            sizes.entry(n).or_insert_with(|| AtSize::empty(n, 2)).add(&split, weight);
        }
    }
    let is_off = |at: &AtSize| chance_column.is_some() && (at.frames - 1.0).abs() > MAX_ROUNDING;
    if let Some((n, at)) = sizes.iter().find(|(_, at)| is_off(at)) {
        return Err(table.error(format!(
            "has chances that add up to {:.3} at n = {n}; make them add up to 1, or head numbers \
             of crowds `frames`",
            at.frames
        )));
    }
    usable(sizes, &table)
}

/// The sizes that say something, if they are neither too few nor too many.
fn usable(mut sizes: Sizes, table: &Table) -> Result<Sizes, TableError> {
    sizes.retain(|&n, at| n > 0 && at.frames > 0.0);
    let cause = match sizes.len() {
        ..MIN_SIZES => format!("a fit needs {MIN_SIZES}; add more"),
        MIN_SIZES..=MAX_SIZES => return Ok(sizes),
        _ => format!("the limit is {MAX_SIZES}; keep fewer"),
    };
    Err(table.error(format!("has {} crowd sizes, and {cause}", sizes.len())))
}
