use std::ops::Range;

use pedway_analysis::{AnalysisError, Fit, Score};
use pedway_core::Site;
use pedway_model::Model;

use crate::{analyse, csv_of, plan};

pub(crate) fn score<'a>(fit: &'a Fit, name: &str) -> &'a Score {
    fit.scores.iter().find(|score| score.name == name).unwrap()
}

#[test]
fn crowds_that_sort_themselves_give_back_their_parameters_as_a_block_that_a_site_takes() {
    let mut plan = plan(5000, 7);
    (plan.model, plan.n_max, plan.sorts_by_speed) = (Site::glow().model, 20, true);
    let fit = Fit::of_dataset(&analyse(&csv_of(&plan).0)).unwrap();
    let site = Site::parse(&format!("[area]\nx = [0, 1]\ny = [0, 1]\n{fit}"), "fitted").unwrap();
    assert_eq!(site.model, fit.model);
    assert!(!site.model.is_published() && fit.warnings.is_empty());

    for (found, planted) in fit.model.parameters().into_iter().zip(plan.model.parameters()).skip(4)
    {
        assert!((found.1 - planted.1).abs() < 0.04, "{fit}");
    }
    assert!((fit.model.v0 / plan.model.v0 - 1.0).abs() < 0.01, "{fit}");
    assert!((fit.model.kappa / plan.model.kappa - 1.0).abs() < 0.1, "{fit}");
    let held_out = ["full", "velocity", "deterministic"].map(|n| score(&fit, n).rps_held_out);
    assert!(held_out[1..].iter().all(|&other| held_out[0] < other), "{fit}");
}

/// For each estimate that has a planted value, the share of datasets whose interval holds it.
fn coverage(seeds: Range<u64>) -> Vec<(&'static str, f64)> {
    let model = plan(0, 0).model;
    let n_star = Model::new(&model).n_star(40).unwrap() as f64;
    let parameters = model.parameters().into_iter().filter(|(name, _)| *name != "lambda");
    let planted: Vec<_> =
        parameters.chain([("n_star", n_star), ("n_star_model", n_star)]).collect();
    let mut covered: Vec<_> = planted.iter().map(|&(name, _)| (name, 0.0)).collect();
    for seed in seeds.clone() {
        let mut plan = plan(400, seed);
        // Each crowd is then counted twice, which a bootstrap of single frames would not survive.
        (plan.crowd_secs, plan.sorts_by_speed) = (7.0, true);
        let fit = Fit::of_dataset(&analyse(&csv_of(&plan).0)).unwrap();
        for ((name, value), (_, share)) in planted.iter().zip(&mut covered) {
            let [low, high] = fit.estimate(name).unwrap().interval.unwrap();
            *share += f64::from((low..=high).contains(value)) / (seeds.end - seeds.start) as f64;
        }
    }
    covered
}

#[test]
fn intervals_cover_the_planted_values_in_most_datasets() {
    let covered = coverage(100..106);
    let mean = covered.iter().map(|(_, share)| share).sum::<f64>() / covered.len() as f64;
    assert!(mean > 0.85 && covered.iter().all(|&(_, share)| share > 0.6), "{covered:?}");
}

#[test]
#[ignore = "fits 100 datasets, which takes several minutes"]
fn intervals_cover_the_planted_values_at_about_their_stated_rate() {
    let covered = coverage(2000..2100);
    println!("{covered:.3?}");
    assert!(covered.iter().all(|&(_, share)| share > 0.929));
}

#[test]
fn data_that_allow_no_fit_are_refused() {
    let short = Fit::of_dataset(&analyse(&csv_of(&plan(20, 8)).0)).unwrap_err();
    assert!(matches!(short, AnalysisError::NoFit(_)));
    assert!(short.to_string().contains("record for longer"), "{short}");

    let mut all_on_a = plan(100, 8);
    all_on_a.model.lambda_mu = 9.0;
    let unused = Fit::of_dataset(&analyse(&csv_of(&all_on_a).0)).unwrap_err();
    assert!(unused.to_string().contains("hardly anyone takes route \"B\""), "{unused}");
}

#[test]
fn sizes_with_few_frames_each_are_pooled_for_n_star_and_its_absence_has_the_true_cause() {
    let mut sparse = plan(70, 3);
    (sparse.n_max, sparse.model.kappa) = (56, 0.012);
    let planted = Model::new(&sparse.model).n_star(56).unwrap();
    let analysis = analyse(&csv_of(&sparse).0);
    assert!(analysis.summary().n_star.unwrap().abs_diff(planted) <= 5, "{}", analysis.summary());

    let said = |plan| analyse(&csv_of(&plan).0).summary().to_string();
    let (mut small, mut few) = (plan(100, 3), plan(2, 3));
    (small.n_max, few.n_max) = (3, 56);
    assert!(said(small).contains("record larger") && said(few).contains("too few frames"));
}
