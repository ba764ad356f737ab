//! The fit to a table of mean splits, in which only λ is free.

use std::path::Path;

use pedway_core::Site;
use pedway_core::site::Variant;
use pedway_table::{Table, TableError};

use super::search::{Evidence, Found, Prediction, Search, weighted_mean};
use super::{Fit, Score};
use crate::AnalysisError;
use crate::bootstrap::resamples;
use crate::estimate::Split;

const MEAN_COLUMNS: &str = "n_b_mean|n_a_mean";

/// Three parameters, one row to leave out, and some to spare.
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
    /// to weigh its rows by. The diagram and σ stay as `site` has them.
    pub fn of_means(path: &Path, site: &Site) -> Result<Self, AnalysisError> {
        let splits = read(path)?;
        if splits.iter().all(|split| split.mean_n_b == 0.0) {
            return Err(AnalysisError::NoFit("nobody takes path B; measure larger crowds".into()));
        }
        let search = Search::new(&site.model, &splits);
        let evidence = |rows: Vec<&Split>| Evidence {
            splits: rows.into_iter().cloned().collect(),
            steepness: 1.0,
        };
        let whole = evidence(splits.iter().collect());
        let found = search.find(&whole, None);
        let replicates: Vec<Found> =
            resamples(&splits).map(|rows| search.find(&evidence(rows), Some(found.full))).collect();
        let model = found.settings(site, splits[splits.len() - 1].n)?;

        let solved_error = |model| Prediction::solved(model, &search.sizes).rms_error(&splits);
        let mut scores = Vec::from(Variant::ALL.map(|variant| {
            let squared_error_without = |left_out: &Split| {
                let rest = evidence(splits.iter().filter(|split| split.n != left_out.n).collect());
                (search.refit(variant, &rest, found).mean_at(left_out.n) - left_out.mean_n_b)
                    .powi(2)
            };
            Score {
                name: variant.name(),
                // What is written is scored by the solver itself, not by its table.
                rms_fitted: match variant {
                    Variant::Full => solved_error(&model),
                    _ => search.refit(variant, &whole, found).rms_error(&splits),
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
            estimates: found.estimates(&replicates).into(),
            scores,
            warnings: vec![WARNING.to_owned()],
        })
    }
}

/// By rising N.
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
