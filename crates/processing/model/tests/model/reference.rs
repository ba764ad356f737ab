use pedway_core::site::Variant;
use pedway_model::{Expectations, Model};
use pedway_table::Table;

use crate::published;

/// The reference has 400,000 plain draws, and three decimals.
const REFERENCE_DRAWS: f64 = 400_000.0;
const ROUNDING: f64 = 0.0005;

#[test]
fn every_variant_matches_the_reference_table_within_sampling_error() {
    let Some(path) = pedway_testkit::shared_data("glow/model-reference.csv") else { return };
    for variant in Variant::ALL {
        let settings = published(variant);
        let mut expectations = Expectations::new(&settings);
        let mut table = Table::open(&path, &["n"]).unwrap();
        let n_column = table.column("n").unwrap();
        let [mean_column, empty_column] = ["n_b", "p_b_empty"]
            .map(|name| table.optional_column(&format!("{name}_{}", variant.name())).unwrap());
        let mut rows = 0;
        while let Some(row) = table.next_row().unwrap() {
            let n = row.count(n_column).unwrap() as usize;
            let draws = Model::new(&settings).draws(n) as f64;
            // Four standard errors. Stratifying λ leaves us only the spread at one λ, under 0.6.
            let tolerance = |spread: f64| {
                let ours = spread.min(0.6).powi(2) / draws;
                ROUNDING + 4.0 * (ours + spread.powi(2) / REFERENCE_DRAWS).sqrt()
            };
            let ours = expectations.at(n);
            let n_b = n as f64 - ours.n_a_expected;
            let shares = Model::new(&settings).distribution(n).into_iter().enumerate();
            let spread = shares.map(|(k, p)| p * (k as f64 - n_b).powi(2)).sum::<f64>().sqrt();
            let theirs = row.number(mean_column.unwrap()).unwrap();
            assert!((n_b - theirs).abs() <= tolerance(spread), "{variant:?} at {n}: {n_b}");
            if let Some(p) = row.optional_number(empty_column).unwrap() {
                let error = (ours.p_b_empty - p).abs();
                assert!(error <= tolerance((p * (1.0 - p)).sqrt()), "{variant:?} at {n}: {ours:?}");
            }
            rows += 1;
        }
        assert_eq!(rows, 20);
    }
}
