//! The fit to a table of mean splits, in which only λ is free.

use std::path::Path;

use pedway_core::Site;
use pedway_core::site::Variant;
use pedway_table::{Table, TableError};

use super::result::{Fit, Score};
use super::search::{LambdaFit, LambdaSearch, Observations, Prediction, weighted_mean};
use crate::AnalysisError;
use crate::bootstrap::resamples;
use crate::estimate::Split;

const MEAN_COLUMNS: &str = "n_b_mean|n_a_mean";

/// A fit needs rows for three parameters, one row to leave out, and some to spare.
const MIN_ROWS: usize = 6;

/// Each row is solved, and refitted without, so the time grows with the square of their number.
const MAX_ROWS: usize = 200;
const MAX_N: usize = 1000;

const WARNING: &str = "means alone do not fix the tail of λ, which carries the herding; do not trust \
                       the band or P(N_B = 0) until the model is fitted to trajectories";

impl Fit {
    /// Whether `path` is a table of means rather than trajectories.
    pub fn is_table_of_means(path: &Path) -> bool {
        Table::open(path, &[MEAN_COLUMNS]).is_ok()
    }

    /// Fits λ to a table with the columns `n` and `n_b_mean` or `n_a_mean`, and optionally `frames`
    /// to weigh its rows by. The diagram and σ stay as `site` has them. It fails with
    /// [`AnalysisError::Table`] if the table is unreadable or has too few or too many rows, and
    /// with [`AnalysisError::NoFit`] if nobody takes path B or no site could hold the result.
    pub fn of_means(path: &Path, site: &Site) -> Result<Self, AnalysisError> {
        let splits = read(path)?;
        if splits.iter().all(|split| split.mean_n_b == 0.0) {
            return Err(AnalysisError::NoFit("nobody takes path B; measure larger crowds".into()));
        }
        let search = LambdaSearch::new(&site.model, &splits);
        let observations = |rows: Vec<&Split>| Observations {
            splits: rows.into_iter().cloned().collect(),
            steepness: 1.0,
        };
        let whole = observations(splits.iter().collect());
        let best = search.find(&whole, None);
        let replicates: Vec<LambdaFit> = resamples(&splits)
            .map(|rows| search.find(&observations(rows), Some(best.full)))
            .collect();
        let model = best.settings(site, splits[splits.len() - 1].n)?;

        let solved_error = |model| Prediction::solved(model, &search.sizes).rms_error(&splits);
        let mut scores = Vec::from(Variant::ALL.map(|variant| {
            let squared_error_without = |left_out: &Split| {
                let rest =
                    observations(splits.iter().filter(|split| split.n != left_out.n).collect());
                (search.refit(variant, &rest, best).mean_at(left_out.n) - left_out.mean_n_b).powi(2)
            };
            Score {
                name: variant.name(),
                // What is written is scored by the solver itself, not by its table.
                rms_fitted: match variant {
                    Variant::Full => solved_error(&model),
                    _ => search.refit(variant, &whole, best).rms_error(&splits),
                },
                rms_held_out: weighted_mean(&splits, squared_error_without).sqrt(),
                rps_held_out: None,
            }
        }));
        let before = solved_error(&site.model);
        scores.push(Score {
            name: "before",
            rms_fitted: before,
            rms_held_out: before,
            rps_held_out: None,
        });
        Ok(Self {
            basis: format!("{} means, with v0, kappa and sigma as they were", splits.len()),
            model,
            estimates: best.estimates(&replicates).into(),
            scores,
            warnings: vec![WARNING.to_owned()],
        })
    }
}

/// Reads the table's rows, and sorts them by rising N.
fn read(path: &Path) -> Result<Vec<Split>, TableError> {
    let mut table = Table::open(path, &["n", MEAN_COLUMNS])?;
    let (n_column, mean_column) = (table.column("n")?, table.column(MEAN_COLUMNS)?);
    let is_of_b = table.optional_column("n_b_mean")?.is_some();
    let frames_column = table.optional_column("frames")?;
    let mut splits: Vec<Split> = Vec::new();
    while let Some(row) = table.next_row()? {
        let (n, mean) = (row.count(n_column)? as usize, row.number(mean_column)?);
        let frames = frames_column.map_or(Ok(1), |column| row.count(column))? as f64;
        if n > MAX_N || splits.iter().any(|split| split.n == n) {
            let cause = format!("is repeated or above {MAX_N}; give each n one row");
            return Err(row.cell_error(n_column, cause));
        }
        if !(0.0..=n as f64).contains(&mean) {
            return Err(
                row.cell_error(mean_column, format!("is not from 0 to n = {n}; correct it"))
            );
        }
        if splits.len() == MAX_ROWS {
            return Err(row.error(format!("is past the limit of {MAX_ROWS} rows; keep fewer")));
        }
        let mean_n_b = if is_of_b { mean } else { n as f64 - mean };
        splits.extend((n > 0 && frames > 0.0).then(|| Split {
            n,
            frames,
            shares: Vec::new(),
            mean_n_b,
        }));
    }
    if splits.len() < MIN_ROWS {
        let rows = splits.len();
        return Err(table.error(format!("has {rows} rows and a fit needs {MIN_ROWS}; add more")));
    }
    splits.sort_by_key(|split| split.n);
    Ok(splits)
}
